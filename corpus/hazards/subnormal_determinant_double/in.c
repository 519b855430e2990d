// The reciprocal of this determinant overflows, and the quotients do not.
#include <math.h>
void k(double *restrict A, const double *restrict w) {
  for (int i = 0; i < 4; ++i)
    for (int j = 0; j < 4; ++j) A[i] += w[j] / (w[4] * w[5] - w[6] * w[7]);
}
