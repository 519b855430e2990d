// cortado optimize --mode fast --target avx2
#include <math.h>
void kernel(double *restrict A, const double *w) {
  const double huge = exp(1000 * (w[0] + 1));
  for (int i = 0; i < 4; ++i) {
    A[i] += fmin(w[i + 1], huge * 0);
    A[i + 4] += fmax(w[i + 1] - 2, huge - huge);
    A[i + 8] += huge * 0 < w[i + 1] ? w[5] : w[6];
    A[i + 12] += fmin(w[i + 1], 0 / sqrt(w[0] - 2));
    A[i + 16] += fmax(w[i + 1], 2 * huge - huge);
  }
}
