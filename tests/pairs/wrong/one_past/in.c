#include <math.h>

void k(double* restrict A, const double* restrict w,const int* f)
{
static const double T[2]={1,2},U[3]={1,2,3},V[3]={1,2,9};const double*p=&T[f[0]]; A[0]+=w[0]*U[f[0]];
}
