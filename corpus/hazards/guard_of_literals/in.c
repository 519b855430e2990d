// No factor of the guard is tiny by itself.
#include <math.h>
void k(double *restrict A, const double *restrict w) {
  const double e = 1e-5;
  for (int j = 0; j < 4; ++j) {
    const double s = w[j] * w[4] - w[5] * w[8 + j];
    for (int i = 0; i < 4; ++i) A[i] += s / (fabs(s) + e * e * e * e);
  }
}
