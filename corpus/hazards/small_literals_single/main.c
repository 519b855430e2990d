#include <stdio.h>
#include SRC
int main(void) {
  static float A[64], w[64] = {1e+30,1e+30,1e+30,1e+30}, c[64] = {1e-33};
  void (*volatile call)(float *, const float *, const float *) = k;
  call(A, w, c);
  for (int i = 0; i < 4; ++i) printf("%.15g ",(double)A[i]);
  puts("");
}
