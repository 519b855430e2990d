// An angle on the axis, where the sign of a zero picks the side.
#include <math.h>
void k(double *restrict A, const double *restrict w) {
  for (int i = 0; i < 4; ++i)
    for (int j = 0; j < 4; ++j) A[i] += atan(1 / (0.0 - w[4])) * w[j];
}
