// cortado optimize --mode fast --target portable
// A sum that starts from a value leads to a divisor under `fmin`, and so must keep its order.
#include <math.h>
#include <stddef.h>
#define TWO 1 + 1
#define TIMES(a, b) a * b
enum { ONE = 1, AFTER, SIX = 3 * AFTER };
typedef double real;
static const double G[3][4] = {{1, 0.25}, {-0.5, 0, 3, 0.1}, {2}};
static real ramp(real x) {
  return x * x;
}
void kernel(double *restrict A, double *restrict B, const double *w, const int *facet) {
  const double *row = G[facet[0]];
  double s29 = ramp(w[0] / (1.5 + fabs(w[6])));
  int n60 = 0;
  for (int i61 = 0; i61 < 3; ++i61) {
  s29 += (2 - (-7 % 4));
  }
  for (size_t i96 = 0; i96 <= 1; i96++) {
  A[n60 + 11] += fmin(fmin(*(row + (i96 * TWO + 0)), s29), w[TIMES(n60 + ONE, AFTER) + 14] / (1.5 + fabs(s29)));
  }
}
