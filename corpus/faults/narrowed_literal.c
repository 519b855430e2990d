// cortado optimize --mode fast --target portable
void kernel(double *restrict A, const double *w, const int *facet) {
  A[8] -= (0.1f - 0.1f);
}
