#include <stdio.h>
#include SRC
int main(void) {
  static float A[4], w[16] = {1e9f, 1, 2, -1e9f, 1e8f, 3, -1e8f, 1};
  void (*volatile call)(float *, const float *) = k;
  call(A, w);
  printf("%.17g %.17g %.17g\n", A[0], A[1], A[2]);
  return 0;
}
