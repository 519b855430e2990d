// The argument cannot be negative, but this root makes 0.02 of the rest that a fused product leaves.
#include <math.h>
void k(double *restrict A, const double *restrict w) {
  for (int i = 0; i < 4; ++i)
    for (int j = 0; j < 4; ++j) A[i] += (1 + pow(fabs(w[4] * w[7] - w[5] * w[6]), 0.1)) * w[j];
}
