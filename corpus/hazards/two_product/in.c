// The rounding error of a product.
#include <math.h>
void k(double *restrict A, const double *restrict w) {
  static const double B[4][4] = {{.4, .3, .2, .1}, {.1, .4, .3, .2}, {.2, .1, .4, .3}, {.3, .2, .1, .4}};
  for (int q = 0; q < 4; ++q) {
    const double p = w[q] * w[4];
    const double r = (p - w[8 + q]) + fma(w[q], w[4], -p);
    for (int i = 0; i < 4; ++i) A[i] += r * B[q][i];
  }
}
