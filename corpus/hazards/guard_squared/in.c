// The guard is the square of a run-time constant.
#include <math.h>
void k(double *restrict A, const double *restrict w) {
  for (int j = 0; j < 4; ++j) {
    const double s = w[j] * w[4] - w[5] * w[8 + j];
    for (int i = 0; i < 4; ++i) A[i] += s / sqrt(s * s + pow(w[7], 2));
  }
}
