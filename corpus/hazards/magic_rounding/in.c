// Adding the constant rounds to a whole number.
#include <math.h>
void k(double *restrict A, const double *restrict w) {
  static const double B[4][4] = {{.4, .3, .2, .1}, {.1, .4, .3, .2}, {.2, .1, .4, .3}, {.3, .2, .1, .4}};
  for (int q = 0; q < 4; ++q) {
    const double r = (w[q] * w[4] + 6755399441055744.0) - 6755399441055744.0;
    for (int i = 0; i < 4; ++i) A[i] += r * B[q][i];
  }
}
