#include <math.h>

void k(double* restrict A, const double* restrict w)
{
int j=2; for(int i=0;i<j;++i) for(j=0;j<3;++j) A[j]+=w[j];
}
