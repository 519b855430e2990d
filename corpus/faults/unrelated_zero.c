// cortado optimize --mode fast --target portable
// Both factors are zero over the reals, but the first has the rounding error of much larger terms.
#include <math.h>
void unrelated_zero(double *A, const double *x, const double *w) {
  double a = 1e12 * x[0], b = x[1], c = x[2], d = x[3];
  double large = a * (b * c - c * d) + b * (c * d - a * c) + d * (a * c - b * c);
  double small = w[0] * (w[1] - w[2]) + w[1] * (w[2] - w[0]) + w[2] * (w[0] - w[1]);
  for (int j = 0; j < 4; ++j) A[j] += 1e-30 * sin(large) * w[j] + fabs(small) * w[4 + j] + w[8 + j];
}
