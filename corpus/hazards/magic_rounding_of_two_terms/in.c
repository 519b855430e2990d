// The large constant rounds two terms to whole numbers.
#include <math.h>
void k(double *restrict A, const double *restrict w, const double *restrict c) {
  for (int i = 0; i < 4; ++i) A[i] += (6755399441055744.0 + w[i]*c[0] + w[4]) - 6755399441055744.0;
}
