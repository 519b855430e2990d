// No sum in the text adds this guard.
#include <math.h>
void k(double *restrict A, const double *restrict w) {
  for (int j = 0; j < 4; ++j) {
    const double s = w[j] * w[4] - w[5] * w[8 + j];
    for (int i = 0; i < 4; ++i) A[i] += s / hypot(s, 1e-30);
  }
}
