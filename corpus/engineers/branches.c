// Branches on data, early returns, and loops that skip or stop.
#include <assert.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#define SQUARE(x) ((x) * (x))
#define FOR(i, n) for (int i = 0; i < (n); ++i)
#define UNROLLED _Pragma("GCC unroll 3")
#define ADD(to, x) do { to += (x); } while (0)
typedef enum { NODES = 3, LAST = NODES - 1, } sizes;
static const double W[3] = {1.0 / 6, 1.0 / 6, 1.0 / 6};
static const double PHI[3][3] = {{2.0 / 3, 1.0 / 6, 1.0 / 6}, {1.0 / 6, 2.0 / 3, 1.0 / 6}, {1.0 / 6, 1.0 / 6, 2.0 / 3}};

static inline int at(int i, int j) { return NODES * i + j; }

static double clamped(double u) {
  if (u < -0.5) return -0.5;
  else if (u > 0.5) return 0.5;
  return u;
}

static double interpolated(const double *u, int q) {
  double sum = 0;
  FOR(k, NODES) sum += PHI[q][k] * u[k];
  return sum;
}

static double jacobian(double J[2][2], const double *x) {
  FOR(i, 2) FOR(j, 2) J[i][j] = x[2 * j + 2 + i] - x[i];
  return J[0][0] * J[1][1] - J[0][1] * J[1][0];
}

void two_materials(double *A, const double *u, const double *x) {
  double J[2][2], det = jacobian(J, x);
  if (det < 0) det = -det;
  FOR(q, 3) {
    const double value = interpolated(u, q);
    double k;
    if (value > 0.2) k = sqrt(value - 0.2);
    else if (value < -0.2) k = 1 / value;
    else k = SQUARE(value + 1);
    FOR(i, NODES) FOR(j, NODES) ADD(A[at(i, j)], W[q] * det * k * clamped(value) * PHI[q][i] * PHI[q][j]);
  }
}

void contact(double *F, const double *gap, double penalty) {
  memset(F, 0, NODES * sizeof *F);
  for (int q = 0; q < 3; q++) {
    const double g = interpolated(gap, q);
    if (g >= 0) continue;
    for (int i = 0; i <= LAST; i++) F[i] -= W[q] * penalty * g * PHI[q][i];
  }
}

void upwind(double *F, const double *u, const double *speed) {
  FOR(i, NODES) {
    int sign = 1;
    if (speed[i] > 0) F[i] += speed[i] * u[i];
    else {
      F[i] += speed[i] * u[NODES + i];
      sign = -1;
    }
    F[i] += sign * 0.25;
  }
}

int checked_mass(double *A, double *volume, const double *x) {
  assert(x != NULL);
  if (!A) return -2;
  FOR(i, 9) A[i] = 0;
  double J[2][2];
  const double det = jacobian(J, x);
  if (det <= 0.0) {
    fprintf(stderr, "an inverted cell\n");
    return -1;
  }
  *volume = det / 2;
  FOR(q, 3) FOR(i, NODES) FOR(j, NODES) A[at(i, j)] += W[q] * det * PHI[q][i] * PHI[q][j];
  return 0;
}

void mirrored(double A[3][3], const double *det) {
  FOR(i, NODES) {
    int j = 0;
    while (1) {
      if (j > i) break;
      double sum = 0;
      FOR(q, 3) sum += W[q] * PHI[q][i] * PHI[q][j];
      A[i][j] = A[j][i] = sum * det[0];
      j++;
    }
  }
}

void scaled_afterwards(double *A, const double *det) {
  double K[3][3] = {{0}};
  int q = 3;
  do {
    q -= 1;
#ifdef _OPENMP
#pragma omp simd
#endif
    FOR(i, NODES) FOR(j, NODES) K[i][j] += W[q] * PHI[q][i] * PHI[q][j];
  } while (q > 0);
  memcpy(A, K, sizeof(K));
  FOR(i, NODES) FOR(j, NODES) A[at(i, j)] *= det[0];
}

void oriented(double *A, const double *x, const int *orientation) {
  const double sign = orientation[0] == 1.0 ? -1.0 : orientation[0] == 0.0f ? 1.0 : (double)NAN;
  double radius = 1;
  if (orientation[1]) radius = x[0];
  FOR(i, NODES) A[i] += sign * radius * W[i];
}

enum outcome { INVERTED = -1, DONE };

static double weight(int q);

enum outcome checked_points(double *F, const double *det, bool is_lumped) {
  double scaled[3];
  FOR(q, 3) {
    if (det[q] <= -0.5) return INVERTED;
    scaled[q] = weight(q) * det[q];
  }
  FOR(q, 3) FOR(i, 1 << 2) F[i] += scaled[q] * (i & 1 ? -1 : 1) * (is_lumped ? 1 : PHI[q][i >> 1]);
  return DONE;
}

int packed_with_status(double *A, const double *det) {
  int status = 0, k = 0;
  double magnitude;
  FOR(i, NODES) FOR(j, i + 1) {
    double sum = 0;
    UNROLLED
    FOR(q, 3) sum += weight(q) * det[q] * PHI[q][i] * PHI[q][j];
    A[k++] = sum;
  }
  FOR(q, 3) {
    if (det[q] <= 0) {
      magnitude = -det[q];
      status = magnitude > 0.5 ? 2 : 1;
    }
  }
  return status;
}

static double weight(int q) { return W[q]; }

double energy(const double *u, double det) {
  double sum = 0;
  FOR(q, 3) sum += W[q] * det * SQUARE(interpolated(u, q));
  return sum;
}

int some_elements(double *K, double *F, const double *det, int start, int end) {
  for (int e = start; e < end; ++e) {
    memset(F + 3 * e, 0, 3 * sizeof(double));
    FOR(q, 3) FOR(i, NODES) {
      F[3 * e + i] += W[q] * det[e] * PHI[q][i];
      FOR(j, NODES) K[9 * e + at(i, j)] += W[q] * det[e] * PHI[q][i] * PHI[q][j];
    }
  }
  return 1;
}
