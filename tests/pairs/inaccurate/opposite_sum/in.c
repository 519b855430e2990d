// The sum is exact where its terms are nearly opposite.
void k(double *A, const double *w) { A[0] += w[0] * (w[1] + w[2]); }
