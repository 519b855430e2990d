#include <math.h>

void k(double* restrict A, const double* restrict w)
{
int z=(int)w[0]/(int)0.5; A[0]+=w[0];
}
