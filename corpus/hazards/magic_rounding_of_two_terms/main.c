#include <stdio.h>
#include SRC
int main(void) {
  static double A[64], w[64] = {1.3,2.7,3.2,4.9,1}, c[64] = {1};
  void (*volatile call)(double *, const double *, const double *) = k;
  call(A, w, c);
  for (int i = 0; i < 4; ++i) printf("%.15g ",(double)A[i]);
  puts("");
}
