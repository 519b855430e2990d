#include <string.h>

void k(double *restrict A, const double *restrict w)
{
  A[0] = w[0];
  A[1] += w[1];
}
