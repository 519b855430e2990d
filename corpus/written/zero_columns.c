// A vector element written as one padded table for each component: half of each table's columns are zero.
#include <stddef.h>

#define POINTS 3
#define DOFS 8

static const double first[POINTS][DOFS] = {
  {0.6, 0.2, 0.3, 0.1, 0, 0, 0, 0}, {0.2, 0.7, 0.1, 0.4, 0, 0, 0, 0}, {0.3, 0.1, 0.8, 0.5, 0, 0, 0, 0}};
static const double second[POINTS][DOFS] = {
  {0, 0, 0, 0, 0.6, 0.2, 0.3, 0.1}, {0, 0, 0, 0, 0.2, 0.7, 0.1, 0.4}, {0, 0, 0, 0, 0.3, 0.1, 0.8, 0.5}};

void zero_columns(double A[DOFS][DOFS], const double *weight) {
  size_t q, i, j;
  for (q = 0; q < POINTS; q++)
    for (i = 0; i <= DOFS - 1; i += 1)
      for (j = 0; j < DOFS; j++)
        A[i][j] = A[i][j] + weight[q] * (first[q][i] * first[q][j] + second[q][i] * second[q][j]);
}
