#include <stdio.h>
#include SRC
int main(void) {
  static double A[64], w[64] = {0.1,0.1,0.1,0.1,0.1,0.1,0.1,0.1,0,0,0,0,0,0,0,0}, c[64] = {.3,.3,1e-16};
  void (*volatile call)(double *, const double *, const double *) = k;
  call(A, w, c);
  for (int i = 0; i < 4; ++i) printf("%.15g ",(double)A[i]);
  puts("");
}
