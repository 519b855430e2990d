#include <math.h>

void k(double* restrict A, const double* restrict w)
{
A[0]+=(int)w[0]*100000;
}
