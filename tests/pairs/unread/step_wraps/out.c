#include <math.h>

void k(double* restrict A, const double* restrict w)
{
for(int i=0;i<300;i=(unsigned char)(i+1)) A[i]+=w[i];
}
