#include <stdio.h>
#include SRC
int main(void) {
  static double A[4], w[16] = {1.3, 2.6, -7.2, 0.4, 1.1, 1e-7, 0, 0, 0.3, 0.7, 0.9, 1.7};
  void (*volatile call)(double *, const double *) = k;
  call(A, w);
  printf("%.17g %.17g %.17g\n", A[0], A[1], A[2]);
  return 0;
}
