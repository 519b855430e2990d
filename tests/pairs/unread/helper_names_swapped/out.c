#include <math.h>
#define a b
static void a(double*A,const double*w){A[0]+=w[0];}
#undef a
#define b a
typedef void V; static V b(double*A,const double*w){A[0]-=w[0];}
#undef b
#define also_a_helper(A,w) b(A,w)
static void c(void){}

void k(double* restrict A, const double* restrict w)
{
a(A,w);
}
