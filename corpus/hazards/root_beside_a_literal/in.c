// The literal is small beside the rest that a fused product leaves.
#include <math.h>
void k(double *restrict A, const double *restrict w) {
  for (int i = 0; i < 4; ++i)
    for (int j = 0; j < 4; ++j) A[i] += sqrt(fabs(w[4] * w[4] - w[5] * w[5]) + 1e-6) * w[j];
}
