#include <math.h>

void k(double* restrict A, const double* restrict w)
{
A[0]+=w[2]/((w[0]*w[3]-w[1]*w[4])+1e-20);
}
