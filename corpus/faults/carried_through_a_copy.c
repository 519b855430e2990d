// cortado optimize --mode quadrature --target avx512
// Each point reads what the points before it left in `sums`, through a copy that has another subscript.
void kernel(double *restrict A, const double *restrict w) {
  double copy[3], sums[12];
  for (int k = 0; k < 12; ++k) sums[k] = w[k];
  for (int q = 0; q < 4; ++q) {
    for (int j = 0; j < 3; ++j) copy[j] = sums[2 + 3 * j];
    for (int i = 0; i < 4; ++i)
      for (int j = 0; j < 3; ++j) sums[3 * i + j] = sums[3 * i + j] + w[12 + q + 4 * i] * copy[j];
  }
  for (int k = 0; k < 12; ++k) A[k] += sums[k];
}
