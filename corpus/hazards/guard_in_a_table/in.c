// Each point has its own guard.
#include <math.h>
void k(double *restrict A, const double *restrict w) {
  static const double e[4] = {1e-30, 1e-30, 2e-30, 1e-30};
  for (int j = 0; j < 4; ++j) {
    const double s = w[j] * w[4] - w[5] * w[8 + j];
    for (int i = 0; i < 4; ++i) A[i] += s / (fabs(s) + e[j]);
  }
}
