#include <math.h>

void k(double* restrict A, const double* restrict w)
{
*A++; A[1]+=w[0];
}
