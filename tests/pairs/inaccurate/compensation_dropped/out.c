void k(double *restrict A, const double *restrict w) {
  double s = 0;
  for (int q = 0; q < 8; ++q) s += w[q] * w[8 + q];
  A[0] += s;
}
