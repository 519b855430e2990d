/* An absorbing layer. Format 2 reads its complex quotient as a formula, and format 3 as a call. */
#include <complex.h>
void stretch(double _Complex *restrict A, const double _Complex *restrict w, const double _Complex *restrict c) {
  A[0] += w[1] / (1 + I * (creal(w[0]) / (1 + creal(c[0]) * creal(c[0]))));
}
