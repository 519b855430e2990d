/* Assembles a Helmholtz matrix on a cube of tetrahedra with the loop that cortado writes.
 *
 *     cortado optimize --mesh-loop corpus/ffcx/helmholtz_q1_nf1.c -o helmholtz.c
 *     cortado header > cortado.h
 *     cc -O2 -I. examples/mesh_loop.c helmholtz.c -lm && ./a.out
 */
#include <stdio.h>

#include "cortado.h"

enum { SIDE = 5, POINTS_A_SIDE = SIDE + 1, POINTS = POINTS_A_SIDE * POINTS_A_SIDE * POINTS_A_SIDE };
enum { CELLS = 6 * SIDE * SIDE * SIDE, VERTICES = 4, MOST_IN_A_ROW = 15 };
/* The kernel's parameters are A, w, c and coordinate_dofs, and three that a cell integral does not read. */
enum { COEFFICIENTS = 1, COORDINATES = 3 };

const struct cortado_kernel *cortado_mesh_helmholtz_q1_nf1(void);

static double points[POINTS][3], coefficient[POINTS], values[POINTS * MOST_IN_A_ROW];
static int cells[CELLS][VERTICES], starts[POINTS + 1], columns[POINTS * MOST_IN_A_ROW];
static unsigned char positions[CELLS][VERTICES * VERTICES];

/* Each small cube has a tetrahedron for each order of the three axes. */
static void make_mesh(void) {
  const int step[3] = {1, POINTS_A_SIDE, POINTS_A_SIDE * POINTS_A_SIDE};
  int(*cell)[VERTICES] = cells;
  for (int point = 0; point < POINTS; ++point) {
    int is_corner_of_a_cube = 1;
    for (int axis = 0; axis < 3; ++axis) {
      const int at = point / step[axis] % POINTS_A_SIDE;
      points[point][axis] = (double)at / SIDE;
      is_corner_of_a_cube &= at < SIDE;
    }
    for (int order = 0; order < 6 && is_corner_of_a_cube; ++order, ++cell) {
      const int first = order / 2, second = (first + 1 + order % 2) % 3;
      (*cell)[0] = point;
      (*cell)[1] = point + step[first];
      (*cell)[2] = point + step[first] + step[second];
      (*cell)[3] = point + step[0] + step[1] + step[2];
    }
  }
}

static void make_pattern(void) {
  static unsigned char are_neighbours[POINTS][POINTS];
  for (int cell = 0; cell < CELLS; ++cell)
    for (int pair = 0; pair < VERTICES * VERTICES; ++pair)
      are_neighbours[cells[cell][pair / VERTICES]][cells[cell][pair % VERTICES]] = 1;
  for (int row = 0; row < POINTS; ++row) {
    starts[row + 1] = starts[row];
    for (int column = 0; column < POINTS; ++column)
      if (are_neighbours[row][column]) columns[starts[row + 1]++] = column;
  }
}

int main(void) {
  make_mesh();
  make_pattern();
  const struct cortado_map scalars = {.nodes = cells[0], .cell_count = CELLS, .node_count = POINTS, .per_cell = VERTICES, .block = 1};
  struct cortado_map vectors = scalars;
  vectors.block = 3;
  const struct cortado_field fields[] = {
      {.values = coefficient, .size = POINTS, .parameter = COEFFICIENTS, .source = CORTADO_BY_MAP, .components = 1, .map = scalars},
      {.values = points, .size = 3 * POINTS, .parameter = COORDINATES, .source = CORTADO_BY_MAP, .components = 3, .map = vectors},
  };
  const struct cortado_group all = {.first = 0, .end = CELLS};
  struct cortado_job job = {
      .kernel = cortado_mesh_helmholtz_q1_nf1(),
      .entities = {.count = CELLS, .sides = 1, .groups = &all, .group_count = 1},
      .fields = fields,
      .field_count = 2,
      .kind = CORTADO_MATRIX,
      .rows = scalars,
      .columns = scalars,
      .matrix = {.own = {.values = values, .columns = columns, .starts = starts, .row_count = POINTS, .entry_count = starts[POINTS]},
                 .owned_rows = POINTS,
                 .owned_columns = POINTS,
                 .positions = positions,
                 .located = CELLS,
                 .position_bytes = 1},
  };

  const char *error = cortado_locate(&job);
  job.indices_are_checked = !error;
  for (int step = 1; step <= 2 && !error; ++step) {
    for (int point = 0; point < POINTS; ++point) coefficient[point] = step + points[point][0];
    for (int entry = 0; entry < starts[POINTS]; ++entry) values[entry] = 0;
    error = cortado_assemble_double(&job);

    /* The basis functions add up to 1, so the entries add up to the coefficient's integral. */
    double sum = 0;
    for (int entry = 0; entry < starts[POINTS]; ++entry) sum += values[entry];
    printf("the integral of %d + x is %.10f\n", step, sum);
  }
  if (error) fprintf(stderr, "error: %s\n", error);
  return error != 0;
}
