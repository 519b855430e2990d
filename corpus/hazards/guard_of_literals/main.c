#include <stdio.h>
#include SRC
int main(void) {
  static double A[4], w[] = {0.1, 0.1, 0.1, 0.1, 0.3, 0.3, 1, 1e-15, 0.1, 0.1, 0.1, 0.1};
  void (*volatile call)(double *, const double *) = k;
  call(A, w);
  printf("%.17g %.17g %.17g\n", A[0], A[1], A[2]);
  return 0;
}
