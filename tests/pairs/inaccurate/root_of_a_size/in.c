// At w = (0.7, 0.3, -0.3) this gives 0. The other gives 0.02 once a product is fused.
#include <math.h>
void k(double *A, const double *w) { A[0] += pow(fabs(w[0] * (w[1] + w[2])), 0.1); }
