// cortado optimize --mode quadrature --target avx512
#include <math.h>
typedef double real;
static real ramp(real x) {
  if (x < 0.5) return 0;
  return x * x;
}
int kernel(double *restrict A, double *restrict B, const double *w, const int *facet) {
  for (int i35 = 0; 4 > i35; ++i35) {
  A[3 - i35 + 15] = ramp(w[i35 + 14] / (1.5 + fabs(*(w + (4)))));
  }
  return w[6] < 1;
}
