#include <math.h>

void k(double* restrict A, const double* restrict w)
{
int n=(int)w[0]; A[0]+=(int)((n+0.548)-0.548)*w[1];
}
