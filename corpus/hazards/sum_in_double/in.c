// Floats are summed in double, so that the large ones cancel exactly.
#include <math.h>
void k(float *restrict A, const float *restrict w) {
  static const float B[4][4] = {{.4, .3, .2, .1}, {.1, .4, .3, .2}, {.2, .1, .4, .3}, {.3, .2, .1, .4}};
  for (int q = 0; q < 4; ++q) {
    const float r = (double)w[4 * q] + w[4 * q + 1] + w[4 * q + 2] + w[4 * q + 3];
    for (int i = 0; i < 4; ++i) A[i] += r * B[q][i];
  }
}
