#include <math.h>

void k(double* restrict A, const double* restrict w)
{
A[0]+=(A[0]*1e20+w[0])-A[0]*1e20;
}
