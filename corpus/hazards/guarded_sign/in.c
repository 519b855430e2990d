// A regularized sign. Its determinant is exactly zero, unless a product is fused.
#include <math.h>
void k(double *restrict A, const double *restrict w) {
  for (int i = 0; i < 4; ++i)
    for (int j = 0; j < 4; ++j) A[i] += (1 + (w[4] * w[7] - w[5] * w[6]) / (fabs(w[4] * w[7] - w[5] * w[6]) + 1e-30)) * w[j];
}
