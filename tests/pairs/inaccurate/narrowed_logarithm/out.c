#include <math.h>
void k(float *restrict A, const float *restrict w) {
  static const float B[4][4] = {{.4, .3, .2, .1}, {.1, .4, .3, .2}, {.2, .1, .4, .3}, {.3, .2, .1, .4}};
  for (int q = 0; q < 4; ++q) {
    float e = 0;
    for (int j = 0; j < 4; ++j) e += B[q][j] * w[j];
    const float r = log(1.0f + e);
    for (int i = 0; i < 4; ++i) A[i] += r * B[q][i];
  }
}
