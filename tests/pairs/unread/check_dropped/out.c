int k(double *restrict A, const double *restrict w)
{
  A[0] += w[0];
  return 0;
}
