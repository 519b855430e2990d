#include <stdio.h>
#include SRC
int main(void) {  // The quotient is -1, on the cut.
  void (*volatile call)(double _Complex *, const double _Complex *, const double _Complex *) = k;
  int above = 0;
  for (int i = 1; i <= 1000; ++i) {
    volatile double real = 0.1 * i;
    double _Complex z = real + 0.3 * I, A[4] = {0}, w[4] = {-z, -z, -z, -z}, c[2] = {z, 1};
    call(A, w, c);
    above += cimag(A[0]) > 0;
  }
  printf("%d\n", above);
  return 0;
}
