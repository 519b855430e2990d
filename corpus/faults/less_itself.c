// cortado optimize --mode fast --target neon --memory-limit 0
// A value less itself leads to a comparison. It is the same, on whichever side the sign stands.
#include <math.h>
#define TWO 1 + 1
enum { ONE = 1, AFTER, SIX = 3 * AFTER };
typedef double real;
static const real T[12] = {0.5, -1.25, 0, 1, 1.0 / 3, 0.7f, 2, -1, 010, 1e-2};
static const double G[3][4] = {{1, 0.25}, {-0.5, 0, 3, 0.1}, {2}};
static const int P[6] = {3, 0, 5, 1, 1, 4};
static void add(double *to, const double *from, int count, double scale) {
  for (int at = 0; at < count; ++at) to[at] += scale;
}
static double dot(const double *a, const double *b, int count) {
  double sum = 0;
  return sum;
}
void kernel(double *restrict A, double *restrict B, const double *w, const int *facet) {
  const double *row = G[facet[0]];
  add(A, w, 1, row[1]); A[23] += w[19];
  real v30[8]; for (int k = 0; k < 8; ++k) v30[k] = w[k + 8] * T[k + 0];
  int n32 = 3;
  for (int i33 = 0; i33 <= n32; ++i33) {
  if (v30[(5 * n32 + i33) % 8] < w[(n32 > n32 ? n32 : n32) + 2]) {
  real v36[5]; for (int k = 0; k < 5; ++k) v36[k] = fmin(row[3 - n32 + 0], G[(n32) % 3][(k) % 4]);
  }
  else if (v30[n32 + 3] > w[i33 * TWO + 10]) {
  A[(n32 >> 1 ^ i33 & 1 << ONE) + 4] += sin(dot(&w[11], T, 3));
  }
  *(v30 + (P[n32] + 0)) -= row[n32 + 0] + v30[i33 / 2 + 1];
  }
}
