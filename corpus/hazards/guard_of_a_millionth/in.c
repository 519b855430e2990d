// Beside terms of 1e10, the guard is as small as their rounding error.
#include <math.h>
void k(double *restrict A, const double *restrict w) {
  static const double B[4][4] = {{.4, .3, .2, .1}, {.1, .4, .3, .2}, {.2, .1, .4, .3}, {.3, .2, .1, .4}};
  for (int q = 0; q < 4; ++q) {
    const double s = w[q] * w[4] - w[5] * w[8 + q];
    const double r = s / (fabs(s) + 1e-6);
    for (int i = 0; i < 4; ++i) A[i] += r * B[q][i];
  }
}
