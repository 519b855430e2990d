#include <math.h>

void k(double* restrict A, const double* restrict w)
{
A[0]+=1; A[1]+=w[0];
}
