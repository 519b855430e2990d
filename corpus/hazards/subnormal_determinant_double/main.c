#include <stdio.h>
#include SRC
int main(void) {
  static double A[4], w[8] = {1e-160, 1e-160, 1e-160, 1e-160, 1e-160, 1e-160, 0, 0};
  void (*volatile call)(double *, const double *) = k;
  call(A, w);
  printf("%.17g %.17g %.17g\n", A[0], A[1], A[2]);
  return 0;
}
