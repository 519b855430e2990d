// cortado optimize --mode paper --target scalar
static const int P[6] = {3, 0, 5, 1, 1, 4};
void kernel(double *restrict A, const double *w, const int *facet) {
  const double *p13 = &w[6];
  A[14] += (w[12] > 0.6);
  for (unsigned i20 = 0; i20 != 5; i20 += 1) {
  for (long i30 = 1; i30 < 4; i30 = i30 + 2) {
  for (int i31 = 5; i31 >= 0; --i31) {
  A[P[i20] + 13] -= sin(p13[i31 + i30 + 1] + .3);
  }
  double s35 = *(p13 + ((5 * i30 + i20) % 11));
  }
  }
}
