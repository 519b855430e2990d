#include <math.h>

void k(double* restrict A, const double* restrict w)
{
static const double __BEGIN_DECLS; A[0]+=w[0]-__BEGIN_DECLS-w[1];
}
