// Two powers share one call, and neither exponent is exact in single precision.
#include <math.h>
void k(float *restrict A, const float *restrict w) {
  static const float B[3][3] = {{.6f, .2f, .2f}, {.2f, .6f, .2f}, {.2f, .2f, .6f}};
  for (int q = 0; q < 3; ++q) {
    float u = 0;
    for (int j = 0; j < 3; ++j) u += w[j] * B[q][j];
    const float a = powf(u, -0.35), b = powf(u, -1.35);
    for (int i = 0; i < 3; ++i) A[i] += (a + b) * B[q][i];
  }
}
