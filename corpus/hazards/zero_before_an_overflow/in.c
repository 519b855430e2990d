// The product of the two powers overflows. A zero of the table comes first, and keeps that from its entries.
#include <math.h>
void k(float *restrict A, const float *restrict w) {
  static const float T[2][4] = {{0, 1, 0, 0.5f}, {0, -1, 0, 2}}, U[2][2] = {{0.3f, 0.7f}, {0.6f, 0.4f}};
  for (int q = 0; q < 2; ++q)
    for (int i = 0; i < 4; ++i)
      for (int j = 0; j < 2; ++j) A[2 * i + j] += T[q][i] * powf(2 + w[0] * w[0], 3) * powf(2 + w[1] * w[1], 3) * U[q][j];
}
