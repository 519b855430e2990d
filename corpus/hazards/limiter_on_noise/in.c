// Both slopes are rounding noise on a constant state, and the limiter makes a number of their ratio.
#include <math.h>
void k(double *restrict A, const double *restrict w) {
  static const double D[4][3] = {{-2.7, -0.7, 3.4}, {-1.7, 0.3, 1.4}, {-0.3, 1.7, -1.4}, {0.7, 2.7, -3.4}};
  for (int q = 0; q < 4; ++q) {
    double du = 0, dp = 0;
    for (int j = 0; j < 3; ++j) du += w[j] * D[q][j];
    for (int j = 0; j < 3; ++j) dp += w[3 + j] * D[q][j];
    double r = dp / du;
    A[q] += (r + fabs(r)) / (1 + fabs(r)) + r / (1 + r * r);
  }
}
