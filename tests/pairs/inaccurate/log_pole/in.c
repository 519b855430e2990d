#include <math.h>

void k(double* restrict A, const double* restrict w)
{
A[0]+=log(w[0]*w[0]-w[1]*w[1]+1e-20);
}
