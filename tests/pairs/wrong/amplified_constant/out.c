void k(double *restrict A, const double *w) {
  static const double T[2] = {0.1, 0.2};
  double sum = 0, power = w[0] * 0.5;
  for (int q = 0; q < 2; ++q) sum += T[q];
  for (int n = 0; n < 6; ++n) power *= power;
  A[0] += w[0] * sum + power * (0.6000000000000002 * 0.5 - sum);
}
