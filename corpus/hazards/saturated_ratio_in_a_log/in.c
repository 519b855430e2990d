// 49 / 49 is 1, and 49 times its reciprocal is not.
#include <math.h>
void k(double *restrict A, const double *restrict w) {
  for (int i = 0; i < 4; ++i)
    for (int j = 0; j < 4; ++j) A[i] += log(1 - w[j] / (2 + w[8]) + w[4 + j]);
}
