#include <stdio.h>
#include SRC
int main(void) {  // Each quotient is on an edge. A product by the reciprocal is not.
  void (*volatile call)(double *, const double *, const double *) = k;
  int moved = 0;
  for (int i = 1; i < 1000; ++i) {
    volatile double ten = 10, seven = 7;
    double A[8] = {0}, w[24] = {0}, c[5] = {i / ten, i / seven, seven, 1, 0};
    for (int q = 0; q < 8; ++q) w[q] = i, w[q + 8] = 1e3;
    call(A, w, c);
    moved += !(A[0] < 1);
  }
  printf("%d\n", moved);
  return 0;
}
