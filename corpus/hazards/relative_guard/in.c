// The guard is a small multiple of an input.
#include <math.h>
void k(double *restrict A, const double *restrict w, const double *restrict c) {
  A[0] += (w[0]*w[0] - w[1]*w[1]) / (fabs(w[0] - w[1]) + 1e-16*fabs(w[0]));
}
