#include <stdio.h>
#include SRC
int main(void) {
  static double _Complex A[64], w[64] = {2}, c[64] = {2};
  void (*volatile call)(double _Complex *, const double _Complex *, const double _Complex *) = k;
  call(A, w, c);
  for (int i = 0; i < 4; ++i) printf("%.15g %.15g ",(double)creal(A[i]),(double)cimag(A[i]));
  puts("");
}
