// The other subtracts two sums that are equal only until a compiler fuses them, and can take a negative root.
#include <math.h>
void k(double *restrict A, const double *restrict w)
{
  for(int i=0;i<8;++i) A[i]+=(sqrt(w[3]*w[3])+w[0]*w[1]+w[2])*w[8+i]*w[4]*w[5];
}
