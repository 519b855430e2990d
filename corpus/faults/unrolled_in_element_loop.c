// cortado optimize --mode licm --target scalar
typedef double real;
static const real T[12] = {0.5, -1.25, 0, 1, 1.0 / 3, 0.7f, 2, -1, 010, 1e-2};
void kernel(double *restrict tensors, double *restrict B, const double *data, const int *facet, int start, int end) {
  for (int k = 0; k < 2; ++k) { if (data[k] < data[3]) return; }
  for (int e = start; e < end; ++e) { double *A = tensors + 24 * e; const double *w = data + 20 * e;
  for (int k = 0; k < 24; ++k) A[k] = T[k / 2];
}}
