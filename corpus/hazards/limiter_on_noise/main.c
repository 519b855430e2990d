#include <stdio.h>
#include SRC
int main(void) {
  static double A[64], w[64] = {0.1, 0.1, 0.100000000000001, 0.7, 0.7, 0.700000000000001};
  void (*volatile call)(double *, const double *) = k;
  call(A, w);
  for (int i = 0; i < 4; ++i) printf("%.15g ",(double)A[i]);
  puts("");
}
