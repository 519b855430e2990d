// The reciprocal of the determinant overflows, and the quotients do not.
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
    double p = 0;
    for (int j = 0; j < 4; ++j) p += w[8 + j] * B[q][j];
    double z = 0;
    for (int j = 0; j < 4; ++j) z += w[12 + j] * B[q][j];
    double d = u*v-p*z; double r = u*v/d + 2*p*z/d+u*z/d;
    for (int i = 0; i < 4; ++i) A[i] += r * B[q][i];
  }
}
