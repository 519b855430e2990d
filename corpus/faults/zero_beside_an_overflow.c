// cortado optimize --mode tensor --target scalar --memory-limit 16384
// The input overflows in some entries, and a zero of T7 hides that from the others. Only those may become NaN.
void kernel(float *restrict A, const float *w, const float *x, const int *facet) {
  static const float W[1] = {0.89};
  static const float T1[3][1][2] = {0.892, -0.903, -0.972, 0.259, -0.98, 0.922};
  static const float T3[3][1][2] = {0.0, -0.225, 0.0, 0.89, 0.0, -0.946};
  static const float T7[3][1][4] = {0.0, 1.0, -1.0, 0.0, -1.0, 0.0, 0.0, -1.0, 0.0, -1.0, 0.0, -1.0};
  const float g57 = (x[1] + x[1]) * (x[5] + x[0]);
  const float g58 = fabsf(x[0]);
  const float g59 = (powf(2 + x[0] * x[2] * x[0] * x[2], 3.0f) + powf(2 + x[0] * x[2] * x[0] * x[2], 1.25f));
  for (int q = 0; q < 1; ++q) {
    float f0 = 0;
    const float f1 = w[5];
    for (int i = 0; i < 4; ++i) for (int j = 0; j < 2; ++j) A[((0) * 12 + 3 * i + 1) * 6 + 3 * j + 0] += T7[facet[0]][q][i] * g59 * (fmaxf(logf(2 + fabsf(f0)), expf(-fabsf(f1))) - (powf(2 + f1 * f1, 3.0f) + powf(2 + f1 * f1, 2.25f))) * W[q] * (g57 * T1[facet[1]][q][j] + g58 * T3[facet[1]][q][j]);
  }
}
