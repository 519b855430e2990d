// The step is so narrow that it magnifies a fused product.
#include <math.h>
void k(double *restrict A, const double *restrict w, const double *restrict c) {
  static const double B[4][4] = {
    {.5854101966249685,.1381966011250105,.1381966011250105,.1381966011250105},
    {.1381966011250105,.5854101966249685,.1381966011250105,.1381966011250105},
    {.1381966011250105,.1381966011250105,.5854101966249685,.1381966011250105},
    {.1381966011250105,.1381966011250105,.1381966011250105,.5854101966249685}};
  for (int q = 0; q < 4; ++q) {
    double u = 0;
    for (int j = 0; j < 4; ++j) u += w[0 + j] * B[q][j];
    double v = 0;
    for (int j = 0; j < 4; ++j) v += w[4 + j] * B[q][j];
    double s = u * c[0] - v * c[1]; double r = tanh(s / c[2]);
    for (int i = 0; i < 4; ++i) A[i] += r * B[q][i];
  }
}
