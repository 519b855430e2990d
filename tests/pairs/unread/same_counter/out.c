#include <math.h>

void k(double* restrict A, const double* restrict w)
{
for(int i=0;i<3;++i) for(i=0;i<3;++i) A[i]+=w[i];
}
