#include <complex.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdbool.h>
#include <math.h>

void form_cell_integral(double complex *__restrict__ A, double complex const *__restrict__ coords_0, double complex const *__restrict__ w_0)
{
  double t0;
  double t1[3] = { 0.16666666666666663, 0.6666666666666665, 0.16666666666666663 };
  double t10;
  double complex t11;
  double t2[3] = { 0.16666666666666663, 0.16666666666666663, 0.6666666666666665 };
  double t3[3] = { 0.6666666666666666, 0.16666666666666669, 0.16666666666666674 };
  double complex t4;
  double complex t5;
  double t6;
  double t7[3] = { 0.16666666666666666, 0.16666666666666666, 0.16666666666666666 };
  double t8[6 * 3] = { 0.2222222222222223, -0.11111111111111116, -0.11111111111111116, 0.4444444444444445, 0.11111111111111113, 0.44444444444444464, 0.4444444444444444, 0.44444444444444464, 0.11111111111111123, -0.11111111111111108, -0.11111111111111102, 0.22222222222222213, 0.11111111111111106, 0.44444444444444425, 0.44444444444444425, -0.11111111111111105, 0.22222222222222213, -0.11111111111111106 };
  double complex t9;

  t0 = conj(1.0);
  t4 = -1.0 * coords_0[0];
  t5 = -1.0 * coords_0[1];
  t6 = cabs((t4 + coords_0[2]) * (t5 + coords_0[5]) + -1.0 * (t4 + coords_0[4]) * (t5 + coords_0[3]));
  for (int32_t ip = 0; ip <= 2; ++ip)
  {
    t9 = (double complex) (0.0);
    for (int32_t i = 0; i <= 5; ++i)
      t9 = t9 + t8[ip + 3 * i] * w_0[i];
    t10 = creal(creal(t9));
    t11 = t7[ip] * t6 * (csqrt(t9) + cexp((0.0 + 1.0 * I) * (t3[ip] * coords_0[0] + t2[ip] * coords_0[2] + t1[ip] * coords_0[4])) + cpow(t9, (double complex) (2.0)) * cabs(t9) + cpow(t9, (double complex) (2.5)) + clog(t9) + conj(t9) * (1.0 / t9) + cimag(t9) + ((t10 > 0.3) ? t9 : (double complex) (2.0)) + fmax(t10, 0.2)) * t0;
    for (int32_t j = 0; j <= 5; ++j)
      A[j] = A[j] + t8[ip + 3 * j] * t11;
  }

}
