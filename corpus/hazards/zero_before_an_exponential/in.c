// The product overflows unless the zero comes first.
#include <math.h>
void k(double *restrict A, const double *restrict w, const double *restrict c) {
  for (int i = 0; i < 4; ++i) A[i] += c[0]*w[i]*exp(w[4+i])*w[8+i];
}
