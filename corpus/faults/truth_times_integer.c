// cortado optimize --mode fast --target portable
#include <math.h>
static const double G[4] = {-0.5, 0, 3, 0.1};
void a(double *A, const double *w) {
  A[0] += G[1] / (1.5 + fabs(w[0])) < 0.5 ? 0 : w[1];
  A[1] += G[1] / (1.5 + fabs(w[1])) < 0.5 ? 0 : w[1];
  A[2] += (w[2] > 0.6) * (7 / 2); }
