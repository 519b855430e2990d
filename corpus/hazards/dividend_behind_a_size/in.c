// The dividend is exactly zero where the divisor is all guard.
#include <math.h>
void k(double *restrict A, const double *restrict w, const double *restrict c) {
  A[0] += fabs(w[0]*w[0] - w[1]*w[1]) / (fabs(w[0] - w[1]) + 1e-20);
}
