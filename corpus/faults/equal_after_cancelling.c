// cortado optimize --mode fast --target portable
// The two products are equal over the reals, but the first has lost its digits to the offset.
#include <math.h>
void equal_after_cancelling(double *A, const double *x, const double *w) {
  double offset = 1e12 * x[2];
  double noisy = (x[0] + offset) * x[1] - offset * x[1];
  for (int j = 0; j < 4; ++j) A[j] += 1e-30 * sin(noisy) * w[j] + fabs(x[0] * x[1]) * w[4 + j];
}
