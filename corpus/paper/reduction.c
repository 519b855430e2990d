// A sum over i that no element changes. Pre-evaluation removes it from the loop over elements.
void reduction(int elements, double *restrict a, const double *scale) {
  static const double b[4][3] = {{0.5, 0.25, 0.125}, {0.75, -0.5, 1.5}, {2.0, 0.375, -1.25}, {-0.625, 1.75, 3.0}};
  static const double c[4] = {0.1, 0.2, 0.3, 0.4};
  static const double d[4] = {0.7, 0.6, 0.9, 0.8};
  for (int e = 0; e < elements; ++e)
    for (int i = 0; i < 4; ++i)
      for (int k = 0; k < 3; ++k)
        a[3 * e + k] += scale[e] * b[i][k] * c[i] + scale[e] * b[i][k] * d[i];
}
