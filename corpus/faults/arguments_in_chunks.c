// cortado optimize --mode fast --target avx2
// Arguments that are subscripted by the point, with enough points for several chunks and a short last one.
void arguments_in_chunks(double *restrict A, const double *w, const double *x) {
  for (int q = 0; q < 203; ++q)
    for (int i = 0; i < 19; ++i)
      for (int j = 0; j < 19; ++j)
        A[19 * i + j] += w[q] * w[q + 1] * x[19 * q + i] * x[19 * q + j];
}
