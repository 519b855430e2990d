#include <stdio.h>
#include SRC
int main(void) {
  static float A[4], w[8] = {1e-20f, 1e-20f, 1e-20f, 1e-20f, 1e-20f, 1e-20f, 0, 0};
  void (*volatile call)(float *, const float *) = k;
  call(A, w);
  printf("%.17g %.17g %.17g\n", A[0], A[1], A[2]);
  return 0;
}
