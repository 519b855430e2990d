// The guard is a run-time constant, and all that is left where the ratio is 1.
#include <math.h>
void k(double *restrict A, const double *restrict w) {
  for (int i = 0; i < 4; ++i)
    for (int j = 0; j < 4; ++j) A[i] += 1 / (1 - w[j] / (2 + w[4]) + w[5]);
}
