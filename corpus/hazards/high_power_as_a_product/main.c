#include <stdio.h>
#include SRC
int main(void) {
  static double A[64], w[64] = {1e+40,1e+40,1e+40,1e+40,1e+40,1e+40,1e+40,1e+40}, c[64] = {1e-40};
  void (*volatile call)(double *, const double *, const double *) = k;
  call(A, w, c);
  for (int i = 0; i < 4; ++i) printf("%.15g ",(double)A[i]);
  puts("");
}
