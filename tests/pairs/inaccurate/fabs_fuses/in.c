#include <math.h>

void k(double* restrict A, const double* restrict w)
{
A[0]+=fabs(w[0]*w[0])-w[1]!=0?w[2]:w[3];
}
