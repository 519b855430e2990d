// The literals underflow beside the small constant, unless the large field comes first.
#include <math.h>
void k(float *restrict A, const float *restrict w, const float *restrict c) {
  static const float B[4][4] = {
    {.5854101966249685,.1381966011250105,.1381966011250105,.1381966011250105},
    {.1381966011250105,.5854101966249685,.1381966011250105,.1381966011250105},
    {.1381966011250105,.1381966011250105,.5854101966249685,.1381966011250105},
    {.1381966011250105,.1381966011250105,.1381966011250105,.5854101966249685}};
  for (int q = 0; q < 4; ++q) {
    float u = 0;
    for (int j = 0; j < 4; ++j) u += w[0 + j] * B[q][j];
    float r = u*1e-4f*c[0]*1e-4f*1e-4f;
    for (int i = 0; i < 4; ++i) A[i] += r * B[q][i];
  }
}
