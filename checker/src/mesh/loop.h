/* Gather, compute and scatter, in the type cortado_real. */

/* These call a function with constants for its last arguments, so that short loops are unrolled. */
#define CORTADO_BY_BLOCK(reals, function, ...) \
  ((reals) == 1 ? function(__VA_ARGS__, 1) : (reals) == 2 ? function(__VA_ARGS__, 2) \
   : (reals) == 3 ? function(__VA_ARGS__, 3) : function(__VA_ARGS__, reals))
#define CORTADO_BY_SHAPE(in_fours, reals, function, ...) \
  ((in_fours) ? CORTADO_BY_BLOCK(reals, function, __VA_ARGS__, 4) : CORTADO_BY_BLOCK(reals, function, __VA_ARGS__, 1))

typedef cortado_real CORTADO_TYPED(pair) __attribute__((vector_size(2 * sizeof(cortado_real)), aligned(sizeof(cortado_real)), may_alias));

/* Reads two numbers at `first` and two at `second`, as the columns of a square. */
#define CORTADO_TRANSPOSED(first, second, low, high) \
  const CORTADO_TYPED(pair) cortado_x = *(const CORTADO_TYPED(pair) *)(first), cortado_y = *(const CORTADO_TYPED(pair) *)(second); \
  const CORTADO_TYPED(pair) low = {cortado_x[0], cortado_y[0]}, high = {cortado_x[1], cortado_y[1]}

/* Copies `reals` numbers of each of an entity's `count` nodes, which have `block` numbers. */
CORTADO_INLINE void CORTADO_TYPED(gather)(const struct cortado_chunk *chunk, const cortado_real *values, const int *nodes,
                                          long count, cortado_real *to, long block, long reals) {
  const long lanes = chunk->lanes, padded = chunk->padded;
  if (lanes % 4) {
    for (long t = 0; t < padded; ++t, nodes += count) {
      cortado_real *node = to + chunk->at[t];
      for (long j = 0; j < count; ++j, node += block * lanes)
        CORTADO_UNROLLED for (long b = 0; b < reals; ++b) node[b * lanes] = values[nodes[j] * block + b];
    }
    return;
  }
  for (long j = 0; j < count; ++j, to += block * lanes) {
    const int *own = nodes + j;
    for (long t = 0; t < padded; t += 4, own += 4 * count) {
      cortado_real *const node = to + chunk->at[t];
      const cortado_real *from[4];
      CORTADO_UNROLLED for (int k = 0; k < 4; ++k) from[k] = values + own[k * count] * block;
      CORTADO_UNROLLED for (long b = 0; b + 1 < reals; b += 2)
        CORTADO_UNROLLED for (int k = 0; k < 4; k += 2) {
          CORTADO_TRANSPOSED(from[k] + b, from[k + 1] + b, low, high);
          *(CORTADO_TYPED(pair) *)(node + b * lanes + k) = low;
          *(CORTADO_TYPED(pair) *)(node + (b + 1) * lanes + k) = high;
        }
      if (reals % 2 == 0) continue;
      CORTADO_UNROLLED for (int k = 0; k < 4; k += 2) {
        const CORTADO_TYPED(pair) last = {from[k][reals - 1], from[k + 1][reals - 1]};
        *(CORTADO_TYPED(pair) *)(node + (reals - 1) * lanes + k) = last;
      }
    }
  }
}

CORTADO_INLINE void CORTADO_TYPED(gather_whole)(const struct cortado_chunk *chunk, const cortado_real *values, const int *nodes,
                                                long count, cortado_real *to, long block) {
  CORTADO_TYPED(gather)(chunk, values, nodes, count, to, block, block);
}

CORTADO_INLINE void CORTADO_TYPED(mix)(const struct cortado_transformation *own, const unsigned *orientations,
                                       const struct cortado_chunk *chunk, int transposed, cortado_real *data,
                                       long unknown_step, long lines, long line_step, int size) {
  /* Arrays of a fixed size stay in registers. */
  cortado_real few[3], many[size > 3 ? size : 1], *const old = size > 3 ? many : few;
  long few_at[3], many_at[size > 3 ? size : 1], *const at = size > 3 ? many_at : few_at;
  const long down = transposed ? 1 : size, across = transposed ? size : 1;
  CORTADO_UNROLLED for (int i = 0; i < size; ++i) at[i] = own->unknowns[i] * unknown_step;
  for (long t = 0; t < chunk->padded; ++t) {
    const long which = orientations[t] >> own->shift & (unsigned)own->mask;
    if (!which && lines > 2) continue;
    const double *const matrix = own->matrices + which * size * size;
    cortado_real *line = data + chunk->at[t];
    for (long left = lines; left > 0; --left, line += line_step) {
      CORTADO_UNROLLED for (int j = 0; j < size; ++j) old[j] = line[at[j]];
      CORTADO_UNROLLED for (int i = 0; i < size; ++i) {
        cortado_real sum = (cortado_real)matrix[i * down] * old[0];
        CORTADO_UNROLLED for (int j = 1; j < size; ++j) sum += (cortado_real)matrix[i * down + j * across] * old[j];
        line[at[i]] = sum;
      }
    }
  }
}

/* Transforms `lines` vectors over the map's unknowns, for each entity and each side. */
CORTADO_RARE void CORTADO_TYPED(transform)(const struct cortado_map *map, const struct cortado_chunk *chunk, int transposed,
                                           cortado_real *data, long unknown_step, long lines, long line_step) {
  for (long side = 0; side < chunk->sides; ++side, data += unknown_step * map->per_cell * map->block) {
    unsigned orientations[CORTADO_CHUNK], any = 0;
    for (long t = 0; t < chunk->padded; ++t)
      any |= orientations[t] = map->orientations[chunk->is_in_order ? chunk->first + t : chunk->cells[side][t]];
    for (const struct cortado_transformation *own = map->transformations; own != map->transformations + map->transformation_count; ++own)
      if (!(any >> own->shift & (unsigned)own->mask)) continue;
      else if (lines == 1) CORTADO_BY_BLOCK(own->size, CORTADO_TYPED(mix), own, orientations, chunk, transposed, data, unknown_step, 1, 0);
      else CORTADO_BY_BLOCK(own->size, CORTADO_TYPED(mix), own, orientations, chunk, transposed, data, unknown_step, lines, line_step);
  }
}

CORTADO_RARE void CORTADO_TYPED(fill)(const struct cortado_field *field, const int *nodes, const struct cortado_chunk *chunk,
                                      long parts, cortado_real *to) {
  const cortado_real *const values = (const cortado_real *)field->values;
  const long lanes = chunk->lanes, reals = field->components * parts, block = field->map.block * parts;
  to += field->offset * parts * lanes;
  if (field->source != CORTADO_BY_MAP) {
    for (long t = 0; t < chunk->padded; ++t) {
      const long entity = field->source == CORTADO_UNIFORM ? 0 : chunk->is_in_order ? chunk->first + t : chunk->entities[t];
      for (long at = 0; at < reals; ++at) to[chunk->at[t] + at * lanes] = values[entity * reals + at];
    }
    return;
  }
  const long count = chunk->sides * field->map.per_cell;
  if (reals == block) CORTADO_BY_BLOCK(block, CORTADO_TYPED(gather_whole), chunk, values, nodes, count, to);
  else if (reals == 2 && block == 3) CORTADO_TYPED(gather)(chunk, values, nodes, count, to, 3, 2); /* points of a plane in space */
  else CORTADO_TYPED(gather)(chunk, values, nodes, count, to, block, reals);
  if (field->map.transformation_count) CORTADO_TYPED(transform)(&field->map, chunk, 1, to, parts * lanes, parts, lanes);
}

/* Adds `reals` numbers from each of four lanes to four places, which may be the same. */
CORTADO_INLINE void CORTADO_TYPED(add_four)(cortado_real *const *to, const cortado_real *from, long lanes, long reals) {
  CORTADO_UNROLLED for (long b = 0; b + 1 < reals; b += 2)
    CORTADO_UNROLLED for (int k = 0; k < 4; k += 2) {
      CORTADO_TRANSPOSED(from + b * lanes + k, from + (b + 1) * lanes + k, low, high);
      *(CORTADO_TYPED(pair) *)(to[k] + b) += low;
      *(CORTADO_TYPED(pair) *)(to[k + 1] + b) += high;
    }
  if (reals % 2 == 0) return;
  CORTADO_UNROLLED for (int k = 0; k < 4; ++k) to[k][reals - 1] += from[(reals - 1) * lanes + k];
}

CORTADO_INLINE void CORTADO_TYPED(scatter)(const struct cortado_chunk *chunk, cortado_real *values, const int *nodes, long count,
                                           const cortado_real *tensor, long reals) {
  const long lanes = chunk->lanes, in_fours = lanes % 4 ? 0 : chunk->count / 4 * 4;
  for (long i = 0; i < count; ++i) {
    const int *own = nodes + i;
    for (long t = 0; t < in_fours; t += 4, own += 4 * count) {
      cortado_real *to[4];
      CORTADO_UNROLLED for (int k = 0; k < 4; ++k) to[k] = values + own[k * count] * reals;
      CORTADO_TYPED(add_four)(to, tensor + i * reals * lanes + chunk->at[t], lanes, reals);
    }
  }
  for (long t = in_fours; t < chunk->count; ++t) {
    const cortado_real *from = tensor + chunk->at[t];
    for (long i = 0; i < count; ++i, from += reals * lanes) {
      cortado_real *const node = values + nodes[t * count + i] * reals;
      CORTADO_UNROLLED for (long b = 0; b < reals; ++b) node[b] += from[b * lanes];
    }
  }
}

CORTADO_RARE void CORTADO_TYPED(add_vector)(const struct cortado_job *job, const struct cortado_work *work, const cortado_real *tensor) {
  const long count = work->chunk.sides * job->rows.per_cell, reals = job->rows.block * work->parts;
  CORTADO_BY_BLOCK(reals, CORTADO_TYPED(scatter), &work->chunk, (cortado_real *)job->values, work->rows->nodes, count, tensor);
}

/* Only fixed columns are multiplied, so that nothing in the others reaches the vector. */
CORTADO_RARE void CORTADO_TYPED(lift)(const struct cortado_job *job, const struct cortado_work *work, cortado_real *tensor) {
  const struct cortado_chunk *chunk = &work->chunk;
  const long lanes = chunk->lanes, parts = work->parts, block = job->columns.block, nodes = chunk->sides * job->columns.per_cell;
  const long height = cortado_unknowns(job, &job->rows), width = nodes * block;
  cortado_real *const sums = (cortado_real *)work->spare;
  for (long t = 0; t < chunk->count; ++t) {
    __builtin_memset(sums, 0, height * parts * sizeof *sums);
    for (long j = 0; j < nodes; ++j)
      for (long b = 0; b < block; ++b) {
        const long column = work->columns->nodes[t * nodes + j] * block + b;
        const cortado_real *const by = (const cortado_real *)job->fixed_values + column * parts;
        const cortado_real *entry = tensor + chunk->at[t] + (j * block + b) * parts * lanes;
        for (long i = 0; i < height && job->fixed_columns[column]; ++i, entry += width * parts * lanes) {
          sums[i * parts] -= parts == 1 ? entry[0] * by[0] : entry[0] * by[0] - entry[lanes] * by[1];
          if (parts == 2) sums[i * parts + 1] -= entry[0] * by[1] + entry[lanes] * by[0];
        }
      }
    for (long at = 0; at < height * parts; ++at) tensor[chunk->at[t] + at * lanes] = sums[at];
  }
  CORTADO_TYPED(add_vector)(job, work, tensor);
}

/* Zeroes the row, the column or both of one unknown of the chunk. */
CORTADO_RARE void CORTADO_TYPED(clear_one)(const struct cortado_job *job, const struct cortado_work *work, cortado_real *tensor,
                                           int in_rows, int in_columns, long unknown) {
  const long height = cortado_unknowns(job, &job->rows), width = cortado_unknowns(job, &job->columns);
  const long entry = work->parts * work->chunk.lanes, last_part = entry - work->chunk.lanes, count = in_rows ? height : width;
  cortado_real *const row = tensor + work->chunk.at[unknown / count] + unknown % count * width * entry;
  cortado_real *const column = tensor + work->chunk.at[unknown / count] + unknown % count * entry;
  for (long j = 0; in_rows && j < width; ++j) row[j * entry] = row[j * entry + last_part] = 0;
  for (long i = 0; in_columns && i < height; ++i) column[i * width * entry] = column[i * width * entry + last_part] = 0;
}

CORTADO_INLINE void CORTADO_TYPED(clear)(const struct cortado_job *job, const struct cortado_work *work, cortado_real *tensor,
                                         int in_rows, int in_columns, long block) {
  const struct cortado_view *view = in_rows ? work->rows : work->columns;
  const unsigned char *const fixed = in_rows ? job->fixed_rows : job->fixed_columns;
  const int *const nodes = view->nodes;
  const long count = work->chunk.count * work->chunk.sides * view->map->per_cell;
  CORTADO_UNROLLED for (long at = 0; at < count; ++at)
    for (long b = 0; b < block; ++b)
      if (__builtin_expect(fixed[nodes[at] * block + b], 0)) CORTADO_TYPED(clear_one)(job, work, tensor, in_rows, in_columns, at * block + b);
}

CORTADO_RARE void CORTADO_TYPED(clear_fixed)(const struct cortado_job *job, const struct cortado_work *work, cortado_real *tensor) {
  const int are_alike = job->fixed_columns == job->fixed_rows && work->columns->same == work->rows && job->columns.block == job->rows.block;
  if (job->fixed_rows) CORTADO_BY_BLOCK(job->rows.block, CORTADO_TYPED(clear), job, work, tensor, 1, are_alike);
  if (job->fixed_columns && !are_alike) CORTADO_BY_BLOCK(job->columns.block, CORTADO_TYPED(clear), job, work, tensor, 0, 1);
}

CORTADO_INLINE long CORTADO_TYPED(entry_reals)(const struct cortado_job *job, long parts) {
  return job->matrix.is_blocked ? (long)job->rows.block * job->columns.block * parts : parts;
}

/* Where line `line` of a node's rows begins. */
CORTADO_INLINE cortado_real *CORTADO_TYPED(row)(const struct cortado_job *job, const struct cortado_rows *rows, long node,
                                                long line, long parts) {
  const long row = cortado_row_of(job, node);
  const long at = job->matrix.is_blocked ? (cortado_start(rows, row) * job->rows.block + line) * job->columns.block
                                         : cortado_start(rows, row + line);
  return (cortado_real *)rows->values + at * parts;
}

CORTADO_INLINE void CORTADO_TYPED(find_short_rows)(const struct cortado_job *job, const struct cortado_work *work, long lines) {
  const int *const starts = job->matrix.own.starts + job->matrix.first_row, *const nodes = work->rows->nodes;
  const long count = work->chunk.count * work->chunk.sides * job->rows.per_cell, last = job->matrix.owned_rows - 1;
  cortado_real *const values = (cortado_real *)job->matrix.own.values, **const rows = (cortado_real **)work->row_starts;
  CORTADO_UNROLLED for (long at = 0; at < count; ++at)
    for (long line = 0; line < lines; ++line) rows[at * lines + line] = values + starts[(nodes[at] < last ? nodes[at] : last) * lines + line];
}

/* Notes where each owned row of the chunk begins, and asks for the rows, so that they arrive while the kernel runs. */
CORTADO_RARE void CORTADO_TYPED(find_rows)(const struct cortado_job *job, const struct cortado_work *work) {
  const struct cortado_matrix *matrix = &job->matrix;
  const int *const nodes = work->rows->nodes;
  const long count = work->chunk.count * work->chunk.sides * job->rows.per_cell, lines = job->rows.block;
  cortado_real **const rows = (cortado_real **)work->row_starts;
  if (matrix->own.starts && !matrix->is_blocked && work->parts == 1) CORTADO_BY_BLOCK(lines, CORTADO_TYPED(find_short_rows), job, work);
  else
    for (long at = 0; at < count; ++at)
      for (long line = 0; line < lines && nodes[at] < matrix->owned_rows; ++line)
        rows[at * lines + line] = CORTADO_TYPED(row)(job, &matrix->own, nodes[at], line, work->parts);
  /* As much of each as an average row has. Loops of one length cost less than the true ones would save. */
  const long bytes = matrix->own.entry_count * CORTADO_TYPED(entry_reals)(job, work->parts) * (long)sizeof **rows / matrix->own.row_count;
  const long step = matrix->is_blocked ? lines : 1;
  for (long byte = 0; byte < bytes; byte += 64)
    CORTADO_UNROLLED for (long at = 0; at < count * lines; at += step) cortado_prefetch(rows[at], byte, 1);
}

/* For entities `first` to `end`, whose nodes are all owned. `positions` are those of the chunk's first. */
CORTADO_INLINE void CORTADO_TYPED(add_owned)(const struct cortado_job *job, const struct cortado_work *work, const cortado_real *tensor,
                                             const char *positions, long first, long end, int bytes, int at_once, long reals) {
  const long lanes = work->chunk.lanes, height = work->chunk.sides * job->rows.per_cell, width = work->chunk.sides * job->columns.per_cell;
  const long lines = job->rows.block, pairs = height * width;
  const long step = reals == 1 ? 1 : CORTADO_TYPED(entry_reals)(job, work->parts);
  for (long t = first; t < end; t += at_once) {
    const cortado_real *from = tensor + work->chunk.at[t];
    const char *places = positions + t * pairs * bytes;
    cortado_real *const *starts = (cortado_real *const *)work->row_starts + t * height * lines;
    for (long row = 0, line = 0; row < height * lines; ++row) {
      cortado_real *rows[4];
      CORTADO_UNROLLED for (int k = 0; k < at_once; ++k) rows[k] = starts[k * height * lines + row];
      for (long j = 0; j < width; ++j, from += reals * lanes) {
        cortado_real *to[4];
        CORTADO_UNROLLED for (int k = 0; k < at_once; ++k) to[k] = rows[k] + cortado_position(places, k * pairs + j, bytes) * step;
        if (at_once == 4) CORTADO_TYPED(add_four)(to, from, lanes, reals);
        else CORTADO_UNROLLED for (long b = 0; b < reals; ++b) to[0][b] += from[b * lanes];
      }
      if (++line == lines) line = 0, places += width * bytes;
    }
  }
}

CORTADO_RARE void CORTADO_TYPED(add_run)(const struct cortado_job *job, const struct cortado_work *work, const cortado_real *tensor,
                                         const char *positions, long first, long end) {
  const long reals = job->columns.block * work->parts;
  const int in_fours = (work->chunk.lanes | first | end) % 4 == 0;
  if (job->matrix.position_bytes == 1) CORTADO_BY_SHAPE(in_fours, reals, CORTADO_TYPED(add_owned), job, work, tensor, positions, first, end, 1);
  else CORTADO_BY_SHAPE(in_fours, reals, CORTADO_TYPED(add_owned), job, work, tensor, positions, first, end, 2);
}

/* Lists some nodes, or the scalars of each. It returns how many it wrote. */
CORTADO_INLINE int CORTADO_TYPED(list)(const int *nodes, long count, int block, int *to) {
  for (long j = 0; j < count; ++j)
    for (int b = 0; b < block; ++b) to[j * block + b] = nodes[j] * block + b;
  return (int)count * block;
}

/* For any one entity. The rows that are not owned go to `insert`. */
CORTADO_RARE const char *CORTADO_TYPED(add_entity)(const struct cortado_job *job, const struct cortado_work *work,
                                                   const cortado_real *tensor, const char *positions, long t) {
  const struct cortado_matrix *matrix = &job->matrix;
  const long lanes = work->chunk.lanes, height = work->chunk.sides * job->rows.per_cell, width = work->chunk.sides * job->columns.per_cell;
  const long lines = job->rows.block, reals = job->columns.block * work->parts, step = CORTADO_TYPED(entry_reals)(job, work->parts);
  const int *const rows = work->rows->nodes + t * height, *const columns = work->columns->nodes + t * width;
  const cortado_real *from = tensor + work->chunk.at[t];
  cortado_real *spare = (cortado_real *)work->spare;
  int row_count = 0;
  for (long i = 0; i < height; ++i) {
    if (rows[i] >= matrix->owned_rows) {
      row_count += CORTADO_TYPED(list)(rows + i, 1, matrix->inserts_nodes ? 1 : (int)lines, work->indices + row_count);
      for (long left = lines * width * reals; left > 0; --left, from += lanes) *spare++ = *from;
      continue;
    }
    for (long line = 0; line < lines; ++line) {
      cortado_real *const own = CORTADO_TYPED(row)(job, &matrix->own, rows[i], line, work->parts);
      for (long j = 0; j < width; ++j) {
        cortado_real *to = columns[j] < matrix->owned_columns ? own : CORTADO_TYPED(row)(job, &matrix->shared, rows[i], line, work->parts);
        to += cortado_position(positions, (t * height + i) * width + j, matrix->position_bytes) * step;
        for (long b = 0; b < reals; ++b, from += lanes) to[b] += *from;
      }
    }
  }
  if (!row_count) return 0;
  int *const listed = work->indices + row_count;
  const int column_count = CORTADO_TYPED(list)(columns, width, matrix->inserts_nodes ? 1 : job->columns.block, listed);
  const int status = matrix->insert(matrix->insert_into, row_count, work->indices, column_count, listed, work->spare, matrix->insert_mode);
  return status ? "the matrix refused an entry" : 0;
}

/* Whether entities `first` to `end` have only nodes below `owned`. */
CORTADO_INLINE int CORTADO_TYPED(owns)(const struct cortado_view *view, long owned, long sides, long first, long end) {
  const long count = sides * view->map->per_cell;
  return owned >= view->map->node_count || cortado_all_below(view->nodes + first * count, (end - first) * count, 1, owned);
}

CORTADO_RARE const char *CORTADO_TYPED(add_matrix)(const struct cortado_job *job, const struct cortado_work *work, cortado_real *tensor) {
  const struct cortado_matrix *matrix = &job->matrix;
  const struct cortado_chunk *chunk = &work->chunk;
  CORTADO_TYPED(clear_fixed)(job, work, tensor);
  const char *const positions = matrix->owned_rows > 0 ? cortado_positions(job, work) : 0;

  /* Runs of entities with owned nodes, between the fours that have others. */
  const char *error = 0;
  long run = 0;
  const int owns_all = matrix->owned_rows >= job->rows.node_count && matrix->owned_columns >= job->columns.node_count;
  for (long first = 0; first < chunk->count && !owns_all && !error; first += 4) {
    const long end = first + 4 < chunk->count ? first + 4 : chunk->count;
    if (CORTADO_TYPED(owns)(work->rows, matrix->owned_rows, chunk->sides, first, end) &&
        CORTADO_TYPED(owns)(work->columns, matrix->owned_columns, chunk->sides, first, end))
      continue;
    if (run < first) CORTADO_TYPED(add_run)(job, work, tensor, positions, run, first);
    for (run = first; run < end && !error; ++run) error = CORTADO_TYPED(add_entity)(job, work, tensor, positions, run);
  }
  if (run < chunk->count && !error) CORTADO_TYPED(add_run)(job, work, tensor, positions, run, chunk->count);
  return error;
}

/* Adds the tensors of a chunk to what the job assembles. */
CORTADO_INLINE const char *CORTADO_TYPED(add)(const struct cortado_job *job, const struct cortado_work *work, cortado_real *tensor) {
  const struct cortado_chunk *chunk = &work->chunk;
  const long lanes = chunk->lanes, parts = work->parts, entry = parts * lanes;
  for (long part = 0; job->kind == CORTADO_SCALAR && part < parts; ++part) {
    cortado_real sum = 0;
    for (long t = 0; t < chunk->count; ++t) sum += tensor[chunk->at[t] + part * lanes];
    ((cortado_real *)job->values)[part] += sum;
  }
  if (job->kind == CORTADO_SCALAR) return 0;
  const long width = job->kind == CORTADO_VECTOR ? 1 : cortado_unknowns(job, &job->columns);
  if (job->rows.transformation_count) CORTADO_TYPED(transform)(&job->rows, chunk, 0, tensor, width * entry, width * parts, lanes);
  for (long part = 0; job->kind != CORTADO_VECTOR && job->columns.transformation_count && part < parts; ++part)
    CORTADO_TYPED(transform)(&job->columns, chunk, 0, tensor + part * lanes, entry, cortado_unknowns(job, &job->rows), width * entry);
  if (job->kind == CORTADO_MATRIX) return CORTADO_TYPED(add_matrix)(job, work, tensor);
  if (job->kind == CORTADO_VECTOR) CORTADO_TYPED(add_vector)(job, work, tensor);
  else CORTADO_TYPED(lift)(job, work, tensor);
  return 0;
}

/* Fills the arguments from the fields that are uniform, or from the others. */
CORTADO_INLINE void CORTADO_TYPED(fill_all)(const struct cortado_job *job, const struct cortado_work *work, int uniform) {
  for (int at = 0; at < job->field_count; ++at) {
    const struct cortado_field *field = &job->fields[at];
    cortado_real *const to = (cortado_real *)(work->arguments + work->starts[field->parameter]);
    if ((field->source == CORTADO_UNIFORM) == uniform)
      CORTADO_TYPED(fill)(field, work->fields[at].nodes, &work->chunk, job->kernel->parameters[field->parameter].parts, to);
  }
}

/* Asks for the next chunk's nodes, and for what follows the latest values. Hosts number nodes as cells first meet them. */
CORTADO_INLINE void CORTADO_TYPED(look_ahead)(const struct cortado_job *job, const struct cortado_work *work) {
  for (const struct cortado_view *view = work->rows; view != work->fields + job->field_count; ++view) {
    if (!view->map) continue;
    const long count = work->chunk.count * view->map->per_cell, node_bytes = view->map->block * (long)sizeof(cortado_real);
    if (view->same == view) cortado_prefetch(view->nodes, count * sizeof(int), count * sizeof(int));
    if (view < work->fields && job->kind != CORTADO_VECTOR) continue;
    int latest = 0;
    for (long at = count - view->map->per_cell; at < count; ++at) latest = view->nodes[at] > latest ? view->nodes[at] : latest;
    const struct cortado_field *field = view < work->fields ? 0 : &job->fields[view - work->fields];
    const long bytes = node_bytes * (field ? job->kernel->parameters[field->parameter].parts : work->parts);
    cortado_prefetch(field ? field->values : job->values, latest * bytes, (view->new_nodes * work->chunk.count / 16 + 1) * bytes);
  }
}

CORTADO_INLINE void CORTADO_TYPED(compute)(const struct cortado_kernel *kernel, const struct cortado_group *group,
                                           const struct cortado_work *work) {
  void *arguments[CORTADO_MOST_PARAMETERS];
  char *own = work->arguments;
  for (long t = 0; t < work->chunk.padded; t += kernel->lanes, own += work->call_bytes)
    __builtin_memset(own + work->starts[kernel->tensor], 0, work->tensor_bytes);
  own = work->arguments;
  for (long t = 0; t < work->chunk.padded; t += kernel->lanes, own += work->call_bytes) {
    for (int at = 0, other = 0; at < kernel->parameter_count; ++at)
      arguments[at] = kernel->parameters[at].parts ? (void *)(own + work->starts[at]) : (void *)group->others[other++];
    kernel->call(arguments);
  }
}

/* Adds the integral over the job's entities. It returns null, or else why it stopped. */
CORTADO_RARE const char *CORTADO_TYPED(assemble)(const struct cortado_job *job) {
  if (job->kernel && job->kernel->real_bytes != sizeof(cortado_real)) return "the kernel has another precision";
  const char *error = job->kind == CORTADO_MATRIX && !job->indices_are_checked ? cortado_locate(job) : cortado_check(job);
  if (error) return error;
  struct cortado_work *const work = cortado_new_work(job);
  if (!work) return "there is no memory for one chunk";

  work->chunk.padded = work->most;
  CORTADO_TYPED(fill_all)(job, work, 1);
  for (long number = 0; number < job->entities.group_count && !error; ++number) {
    const struct cortado_group *group = &job->entities.groups[number];
    for (long first = group->first; first < group->end && !error; first += work->most) {
      cortado_take(&job->entities, first, group->end, work->most, &work->chunk);
      for (struct cortado_view *view = work->rows; view != work->fields + job->field_count; ++view)
        if (view->map) view->nodes = view->same == view ? cortado_nodes(view->map, &work->chunk, view->room) : view->same->nodes;
      CORTADO_TYPED(fill_all)(job, work, 0);
      if (job->kind == CORTADO_MATRIX && job->matrix.owned_rows > 0) CORTADO_TYPED(find_rows)(job, work);
      if (work->chunk.is_in_order) CORTADO_TYPED(look_ahead)(job, work);
      CORTADO_TYPED(compute)(job->kernel, group, work);
      error = CORTADO_TYPED(add)(job, work, (cortado_real *)(work->arguments + work->starts[job->kernel->tensor]));
    }
  }
  __builtin_free(work);
  return error;
}
