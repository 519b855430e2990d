void k(double *restrict A, const double *w) {
  static const double T[2] = {0.1, 0.2};
  for (int q = 0; q < 2; ++q) A[0] += w[0] * T[q];
}
