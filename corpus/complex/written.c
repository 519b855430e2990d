// Complex kernels, with no <math.h>.
#include <complex.h>
#include <string.h>
typedef double complex scalar;
static const double W[3] = {1.0 / 6, 1.0 / 6, 1.0 / 6};
static const double PHI[3][3] = {{2.0 / 3, 1.0 / 6, 1.0 / 6}, {1.0 / 6, 2.0 / 3, 1.0 / 6}, {1.0 / 6, 1.0 / 6, 2.0 / 3}};
static const scalar PHASE[3] = {1, -0.5 + 0.8 * I, -0.5 - 0.8 * I};

static scalar interpolated(const scalar *u, int q) {
  scalar sum = 0;
  for (int k = 0; k < 3; k++) sum += PHI[q][k] * u[k];
  return sum;
}

void impedance(scalar *A, const scalar *eps, const scalar *mu, scalar omega) {
  memset(A, 0, 9 * sizeof(scalar));
  for (int q = 0; q < 3; q++) {
    const scalar z = csqrt(interpolated(mu, q) / interpolated(eps, q));
    for (int i = 0; i < 3; i++)
      for (int j = 0; j < 3; j++)
        A[3 * i + j] += I * omega / z * W[q] * PHI[q][i] * PHI[q][j] * conj(PHASE[i]) * PHASE[j];
  }
}

void functions(scalar *F, const scalar *u) {
  for (int q = 0; q < 3; q++) {
    scalar z = interpolated(u, q);
    scalar f = cexp(2 * I * z) + clog(1 - z) + cpow(z, 3) + cpow(z, 0.5) + cabs(z) * carg(z) + 1 / (1 + cexp(z));
    f += csin(z) - ccos(z) * ctan(z) + csinh(z) * ccosh(z) - ctanh(z);
    f += casin(z) - cacos(z) * catan(z) + casinh(z) * cacosh(z) - catanh(z);
    z *= z;
    z = cimag(z) + creal(z) * I;
    if (creal(z) > 0 && z != u[0]) f /= z;
    for (int i = 0; i < 3; i++) F[i] += W[q] * PHI[q][i] * (f - z);
  }
}

void single(float complex *F, const float complex *u, const float *x) {
  for (int q = 0; q < 3; q++) {
    const float complex z = (0.3 + I * 1.0) * u[q] / (x[q] + u[3]);
    const float complex f = csqrtf(z) + cexpf(z) / u[4] + cabsf(z) + cpowf(u[q], 2);
    for (int i = 0; i < 3; i++) F[i] += x[3 * q + i] * conjf(f);
  }
}
