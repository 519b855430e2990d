// The rounding error of a sum, which is zero over the reals.
#include <math.h>
void k(double *restrict A, const double *restrict w) {
  static const double B[4][4] = {{.4, .3, .2, .1}, {.1, .4, .3, .2}, {.2, .1, .4, .3}, {.3, .2, .1, .4}};
  for (int q = 0; q < 4; ++q) {
    const double a = w[q] * w[4], b = w[8 + q] * w[5];
    const double s = a + b, part = s - a;
    const double r = (a - (s - part)) + (b - part);
    for (int i = 0; i < 4; ++i) A[i] += r * B[q][i];
  }
}
