#include <stdio.h>
#include SRC
int main(void) {
  static float A[8] = {0.75f, 0.5f, 0, 0, 0.25f}, w[2] = {1e4f, 1e4f};
  void (*volatile call)(float *, const float *) = k;
  call(A, w);
  printf("%.17g %.17g %.17g\n", A[0], A[1], A[4]);
  return 0;
}
