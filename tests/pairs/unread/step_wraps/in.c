#include <math.h>

void k(double* restrict A, const double* restrict w)
{
for(int i=0;i<300;++i) A[i]+=w[i];
}
