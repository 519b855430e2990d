#include <math.h>

void k(double* restrict A, const double* restrict w)
{
A[0]+=w[1]/(-(w[0]*w[0]-49))>0?w[2]:w[3];
}
