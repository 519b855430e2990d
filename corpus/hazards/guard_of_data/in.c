// The guard is data, beside a difference of inputs.
#include <math.h>
void k(double *restrict A, const double *restrict w, const double *restrict c) {
  A[0] += (w[0]*w[0] - w[1]*w[1]) / (w[0] - w[1] + c[0]);
}
