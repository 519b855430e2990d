#include <stdio.h>
#include SRC
int main(void) {
  static double A[64], w[64] = {3e-156,3e-156,3e-156,3e-156,2e-156,2e-156,2e-156,2e-156,1e-156,1e-156,1e-156,1e-156,1e-156,1e-156,1e-156,1e-156}, c[64] = {0};
  void (*volatile call)(double *, const double *, const double *) = k;
  call(A, w, c);
  for (int i = 0; i < 4; ++i) printf("%.15g ",(double)A[i]);
  puts("");
}
