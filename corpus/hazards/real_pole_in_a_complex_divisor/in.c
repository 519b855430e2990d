// The divisor is infinite, and C makes zero of the quotient.
#include <math.h>
#include <complex.h>
void k(double _Complex *restrict A, const double _Complex *restrict w, const double _Complex *restrict c) {
  A[0] += 1/(1 + I*(1/(creal(c[0]) - creal(w[0]))));
}
