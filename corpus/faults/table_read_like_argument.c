// cortado optimize --mode fast --target portable
// The first table and the second argument, read at the same subscripts, once had one fingerprint.
void table_read_like_argument(double *A, const double *x) {
  static const double basis[12] = {0.7, 0.2, 0.1, 0.25, 0.2, 0.6, 0.3, 0.25, 0.1, 0.2, 0.6, 0.5};
  double load[3] = {0};
  for (int q = 0; q < 4; ++q)
    for (int j = 0; j < 3; ++j) load[j] += basis[q + 4 * j];
  for (int q = 0; q < 4; ++q)
    for (int j = 0; j < 3; ++j) load[j] += x[q + 4 * j];
  for (int j = 0; j < 3; ++j) A[j] += fabs(x[2] * x[5] - x[4] * x[3]) * load[j];
}
