// The style of compilers that declare everything first: flat tables, reused scalars, and arrays cleared in loops.
#include <math.h>
#include <stdint.h>

void temporaries(double *__restrict__ A, double const *__restrict__ x, double const *__restrict__ w) {
  double basis[3 * 4] = {0.7, 0.2, 0.1, 0.25, 0.2, 0.6, 0.3, 0.25, 0.1, 0.2, 0.6, 0.5};
  double weights[4] = {0.125, 0.15, 0.1, 0.125};
  double area, field, load[3], shift;

  shift = -1.0 * x[0];
  area = fabs((shift + x[2]) * (x[5] - x[1]) + -1.0 * (shift + x[4]) * (x[3] - x[1]));
  for (int32_t j = 0; j <= 2; ++j) load[j] = 0.0;
  for (int32_t ip = 0; ip <= 3; ++ip) {
    field = 0.0;
    for (int32_t i = 0; i <= 2; ++i) field = field + basis[ip + 4 * i] * w[i];
    field = weights[ip] * exp(field) * (field * x[0] + field * x[1]);
    for (int32_t j = 0; j <= 2; ++j) load[j] = load[j] + basis[ip + 4 * j] * field;
  }
  for (int32_t j = 0; j <= 2; ++j) A[j] = A[j] + area * load[j];
}
