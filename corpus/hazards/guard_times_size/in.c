// The guard is a product that is known only at run time.
#include <math.h>
void k(double *restrict A, const double *restrict w) {
  static const double B[4][4] = {{.4, .3, .2, .1}, {.1, .4, .3, .2}, {.2, .1, .4, .3}, {.3, .2, .1, .4}};
  for (int q = 0; q < 4; ++q) {
    const double s = w[q] * w[4] - w[5] * w[8 + q];
    const double r = s / (fabs(s) + w[6] * sqrt(w[7]));
    for (int i = 0; i < 4; ++i) A[i] += r * B[q][i];
  }
}
