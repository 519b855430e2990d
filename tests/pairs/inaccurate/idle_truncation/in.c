#include <math.h>

void k(double* restrict A, const double* restrict w)
{
int n=(int)w[0]; A[0]+=n*w[1];
}
