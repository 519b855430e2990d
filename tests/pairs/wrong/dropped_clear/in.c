#include <string.h>

void k(double *restrict A, const double *restrict w)
{
  memset(A, 0, 2 * sizeof(double));
  A[0] += w[0];
  A[1] += w[1];
}
