void k(double *restrict A, const double *restrict w)
{
  #pragma GCC ivdep
  for (int i = 0; i < 8; ++i) A[i / 2] += w[i];
}
