// Kahan's sum. Over the reals its correction is zero.
void k(double *restrict A, const double *restrict w) {
  double s = 0, c = 0;
  for (int q = 0; q < 8; ++q) {
    const double y = w[q] * w[8 + q] - c;
    const double t = s + y;
    c = (t - s) - y;
    s = t;
  }
  A[0] += s;
}
