// cortado optimize --mode fast --target portable
void kernel(double *restrict A, const double *w, const int *facet) {
  for (int i15 = 0; i15 < 6; ++i15) {
  A[4] += (w[(6 * i15 + i15) % 20] > 0.6) * (w[i15 + 9] > 0.6);
  }
}
