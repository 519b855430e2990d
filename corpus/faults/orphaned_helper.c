// cortado optimize --mode quadrature --target avx512
typedef double real;
static const real T[12] = {0.5, -1.25, 0, 1, 1.0 / 3, 0.7f, 2, -1, 010, 1e-2};
static void add(double *to, const double *from, int count, double scale) {
  for (int at = 0; at < count; ++at) to[at] += scale;
}
void kernel(double *restrict A, const double *w, const int *facet) {
  for (int i22 = 0; i22 < 6; ++i22) {
  add(&A[5], w, 5, T[(6 * i22 + i22) % 12]);
  }
}
