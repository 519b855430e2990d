int k(double *restrict A, const double *restrict w)
{
  if (w[0] <= 0) return 1;
  A[0] += w[0];
  return 0;
}
