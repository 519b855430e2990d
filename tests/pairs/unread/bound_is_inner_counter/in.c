#include <math.h>

void k(double* restrict A, const double* restrict w)
{
for(int i=0;i<2;++i) for(int j=0;j<3;++j) A[j]+=w[j];
}
