#ifndef CORTADO_MESH_1
#define CORTADO_MESH_1
/* The loop over a mesh. docs/mesh-loop.md describes this interface. Sizes count scalars, real or complex. */

struct cortado_parameter {
  long size; /* how many scalars the kernel may touch */
  int parts; /* 1 if they are real, 2 if complex, and 0 for a parameter that holds neither */
};

/* `call` computes `lanes` entities at once. Real number i of lane k is at [i * lanes + k] of its argument. */
struct cortado_kernel {
  int lanes, real_bytes, tensor, parameter_count;
  const struct cortado_parameter *parameters;
  void (*call)(void *const *arguments);
};

/* Entities first to end of the order, with the kernel's arguments that are not arrays of scalars. */
struct cortado_group {
  long first, end;
  const void *others[4];
};

/* Side s of entity e is the cell cells[(e * sides + s) * step], or e if there is no list. */
struct cortado_entities {
  const int *cells;
  long count;
  int sides, step;
  const int *order;
  long order_count;
  const struct cortado_group *groups;
  long group_count;
};

/* The `size` unknowns of a cell that matrices[orientation >> shift & mask] mixes. Matrix 0 is the identity. */
struct cortado_transformation {
  int shift, mask, size;
  const int *unknowns;
  const double *matrices;
};

/* Cell c has the nodes nodes[c * per_cell ...], each below node_count. Node n has `block` scalars, from n * block. */
struct cortado_map {
  const int *nodes;
  long cell_count, node_count;
  int per_cell, block;
  const struct cortado_transformation *transformations;
  long transformation_count;
  const unsigned *orientations; /* one for each cell */
};

enum { CORTADO_BY_MAP, CORTADO_BY_ENTITY, CORTADO_UNIFORM };

/* Data for the argument `parameter`, from `offset` on, one side after the other. */
struct cortado_field {
  const void *values;
  long size, offset;
  int parameter, source;
  int components; /* how many scalars of each node are read. Without a map, how many there are for an entity */
  struct cortado_map map;
};

/* Compressed rows, with ascending columns. Give one of the two arrays of row_count + 1 starts. */
struct cortado_rows {
  void *values;
  const int *columns, *starts;
  const long long *long_starts;
  long row_count, entry_count;
};

struct cortado_matrix {
  /* The first owned_rows row nodes are in these, from first_row on. */
  struct cortado_rows own, shared;
  long first_row, owned_rows;
  /* The first owned_columns column nodes are in `own`, from first_column on. Later ones are in `shared`. */
  long first_column, owned_columns;
  const int *shared_columns;
  int is_blocked; /* whether an entry is a whole block, and rows and columns count nodes */
  /* It takes the other rows, and returns 0. It has the signature of PETSc's MatSetValuesLocal. */
  int (*insert)(void *, int, const int *, int, const int *, const void *, int);
  void *insert_into;
  int insert_mode, inserts_nodes;
  /* The place in its row of each pair of nodes: for the first `located` entities of the order, or for that many cells. */
  void *positions;
  long located;
  int position_bytes, are_by_cell;
};

enum { CORTADO_SCALAR, CORTADO_VECTOR, CORTADO_MATRIX, CORTADO_LIFTING };

struct cortado_job {
  const struct cortado_kernel *kernel;
  struct cortado_entities entities;
  const struct cortado_field *fields;
  int field_count, kind;
  struct cortado_map rows, columns;
  void *values; /* the scalar or the vector */
  long size;
  struct cortado_matrix matrix;
  /* Null, or one flag for each scalar of the map. A matrix gets nothing there. */
  const unsigned char *fixed_rows, *fixed_columns;
  const void *fixed_values; /* lifting subtracts the fixed columns times these */
  int indices_are_checked;  /* set it only if this job has run, or been located, with the same indices */
};

#define CORTADO_CHUNK 64 /* entities at most, and as many as fit these bytes */
#define CORTADO_CHUNK_BYTES 12288
#define CORTADO_MOST_PARAMETERS 64
#define CORTADO_RARE __attribute__((unused, noinline)) static
#define CORTADO_INLINE __attribute__((unused, always_inline)) static inline
#define CORTADO_UNROLLED _Pragma("GCC unroll 4")
#if defined(__cplusplus)
struct cortado_any {
  void *pointer;
  template <class cortado_t> operator cortado_t *() const { return (cortado_t *)pointer; }
};
#define CORTADO_ANY(pointer) cortado_any{pointer}
#define CORTADO_ENTRY extern "C" __attribute__((visibility("default")))
#else
#define CORTADO_ANY(pointer) (pointer)
#define CORTADO_ENTRY __attribute__((visibility("default")))
#endif

/* The entities of a few calls. Those from `count` up to `padded` repeat the last one, and add nothing. */
struct cortado_chunk {
  long first, count, padded, lanes, sides;
  int is_in_order;        /* whether entity t is the cell first + t. The lists are then left empty */
  long at[CORTADO_CHUNK]; /* where entity t's lane is, in reals from the first call's argument */
  int entities[CORTADO_CHUNK], cells[2][CORTADO_CHUNK];
};

CORTADO_INLINE void cortado_take(const struct cortado_entities *from, long first, long end, long most, struct cortado_chunk *chunk) {
  chunk->first = first;
  chunk->count = end - first < most ? end - first : most;
  chunk->padded = chunk->count == most ? most : (chunk->count + chunk->lanes - 1) / chunk->lanes * chunk->lanes;
  chunk->is_in_order = !from->order && !from->cells && chunk->count == chunk->padded;
  for (long t = 0; t < chunk->padded && !chunk->is_in_order; ++t) {
    const long at = first + (t < chunk->count ? t : chunk->count - 1);
    const long entity = from->order ? from->order[at] : at;
    chunk->entities[t] = (int)entity;
    chunk->cells[0][t] = from->cells ? from->cells[entity * chunk->sides * from->step] : (int)entity;
    if (chunk->sides == 2) chunk->cells[1][t] = from->cells[(entity * 2 + 1) * from->step];
  }
}

CORTADO_INLINE void cortado_copy_nodes(const struct cortado_map *map, const int *cells, long count, long step, int *to, int per_cell) {
  for (long t = 0; t < count; ++t, to += step) {
    const int *const from = map->nodes + (long)cells[t] * per_cell;
    int j = 0;
    for (; j + 4 <= per_cell; j += 4) __builtin_memcpy(to + j, from + j, 4 * sizeof *to);
    if (per_cell & 2) __builtin_memcpy(to + j, from + j, 2 * sizeof *to);
    if (per_cell & 1) to[per_cell - 1] = from[per_cell - 1];
  }
}

/* The nodes of each entity of the chunk in turn: the map's own, or a copy in `room`. */
CORTADO_RARE const int *cortado_nodes(const struct cortado_map *map, const struct cortado_chunk *chunk, int *room) {
  if (chunk->is_in_order) return map->nodes + chunk->first * map->per_cell;
  for (long side = 0; side < chunk->sides; ++side)
    cortado_copy_nodes(map, chunk->cells[side], chunk->padded, chunk->sides * map->per_cell, room + side * map->per_cell, map->per_cell);
  return room;
}

CORTADO_INLINE long cortado_unknowns(const struct cortado_job *job, const struct cortado_map *map) {
  return (long)job->entities.sides * map->per_cell * map->block;
}

CORTADO_INLINE long cortado_field_end(const struct cortado_job *job, const struct cortado_field *field) {
  return field->offset + (field->source == CORTADO_BY_MAP ? cortado_unknowns(job, &field->map) : field->components);
}

/* How many scalars the job has for an argument. */
CORTADO_RARE long cortado_given(const struct cortado_job *job, int parameter) {
  long given = 0;
  if (parameter == job->kernel->tensor) {
    given = job->kind == CORTADO_SCALAR ? 1 : cortado_unknowns(job, &job->rows);
    return job->kind >= CORTADO_MATRIX ? given * cortado_unknowns(job, &job->columns) : given;
  }
  for (const struct cortado_field *field = job->fields; field != job->fields + job->field_count; ++field)
    if (field->parameter == parameter && cortado_field_end(job, field) > given) given = cortado_field_end(job, field);
  return given;
}

CORTADO_RARE int cortado_all_below(const int *indices, long count, long step, long limit) {
  unsigned most = 0;
  for (long at = 0; at < count; ++at) most = (unsigned)indices[at * step] > most ? (unsigned)indices[at * step] : most;
  return count == 0 || (most <= __INT_MAX__ && most < limit);
}

/* No product of two counts overflows, and no size of a tensor. */
CORTADO_INLINE int cortado_is_count(long count) { return count >= 0 && count <= __INT_MAX__; }
#define CORTADO_MOST_UNKNOWNS (1L << 20)

CORTADO_RARE const char *cortado_check_map(const struct cortado_job *job, const struct cortado_map *map) {
  const struct cortado_entities *entities = &job->entities;
  if (map->per_cell < 1 || map->block < 1 || (map->cell_count && !map->nodes)) return "a map has no nodes, or no scalars for each";
  if (!cortado_is_count(map->cell_count) || !cortado_is_count(map->node_count) || !cortado_is_count(map->transformation_count) ||
      (long)map->per_cell * map->block > CORTADO_MOST_UNKNOWNS)
    return "a count of a map is negative or too large";
  if (job->indices_are_checked) return 0;
  if (entities->cells ? !cortado_all_below(entities->cells, entities->count * entities->sides, entities->step, map->cell_count)
                      : entities->count > map->cell_count)
    return "an entity's cell is not in a map";
  if (!cortado_all_below(map->nodes, map->cell_count * map->per_cell, 1, map->node_count)) return "a map's node is out of range";
  for (long at = 0; at < map->transformation_count; ++at) {
    const struct cortado_transformation *own = &map->transformations[at];
    const long unknowns = (long)map->per_cell * map->block;
    if (!map->orientations || !map->transformations || own->shift < 0 || own->shift > 31 || own->mask < 0 || own->size < 1 ||
        own->size > unknowns || !own->unknowns || !own->matrices || !cortado_all_below(own->unknowns, own->size, 1, unknowns))
      return "a transformation does not fit its map";
  }
  return 0;
}

CORTADO_RARE const char *cortado_check_field(const struct cortado_job *job, const struct cortado_field *field) {
  const struct cortado_kernel *kernel = job->kernel;
  if (field->parameter < 0 || field->parameter >= kernel->parameter_count || field->parameter == kernel->tensor ||
      !kernel->parameters[field->parameter].parts || !cortado_is_count(field->offset) || field->components < 0)
    return "a field is for no input of the kernel";
  if (field->source < CORTADO_BY_MAP || field->source > CORTADO_UNIFORM) return "a field has no known source";
  if (field->size && !field->values) return "a field has no values";
  if (field->source != CORTADO_BY_MAP) {
    const long copies = field->source == CORTADO_BY_ENTITY ? job->entities.count : 1;
    return field->size < copies * field->components ? "a field is too short" : 0;
  }
  const char *const error = cortado_check_map(job, &field->map);
  if (error) return error;
  const int is_short = field->components > field->map.block || field->size < field->map.node_count * field->map.block;
  return is_short ? "a field is too short for its map" : 0;
}

CORTADO_INLINE long cortado_start(const struct cortado_rows *rows, long row) {
  return rows->starts ? rows->starts[row] : (long)rows->long_starts[row];
}

CORTADO_RARE int cortado_has_rows(const struct cortado_job *job, const struct cortado_rows *rows) {
  const struct cortado_matrix *matrix = &job->matrix;
  if (!cortado_is_count(matrix->first_row) || !cortado_is_count(matrix->owned_rows)) return 0;
  const long end = matrix->first_row + matrix->owned_rows * (matrix->is_blocked ? 1 : job->rows.block);
  if (end > rows->row_count || !(rows->starts || rows->long_starts) || (rows->entry_count && !(rows->values && rows->columns))) return 0;
  for (long row = matrix->first_row; row < end && !job->indices_are_checked; ++row)
    if (cortado_start(rows, row) > cortado_start(rows, row + 1)) return 0;
  return cortado_start(rows, matrix->first_row) >= 0 && cortado_start(rows, end) <= rows->entry_count;
}

CORTADO_RARE const char *cortado_check_matrix(const struct cortado_job *job) {
  const struct cortado_matrix *matrix = &job->matrix;
  if (matrix->owned_rows < job->rows.node_count && !matrix->insert) return "the matrix has too few rows";
  if (matrix->owned_rows <= 0) return 0;
  if (!cortado_has_rows(job, &matrix->own)) return "the matrix's rows do not fit the map or its entries";
  if (matrix->owned_columns < job->columns.node_count && !(matrix->shared_columns && cortado_has_rows(job, &matrix->shared)))
    return "the matrix has too few columns";
  if (!cortado_is_count(matrix->first_column) || !cortado_is_count(matrix->owned_columns)) return "the matrix has too few columns";
  if (!cortado_is_count(matrix->located) || (matrix->located && !matrix->positions)) return "the matrix has no room for its positions";
  if (matrix->are_by_cell && job->entities.sides != 1) return "an entity with two cells has no positions by cell";
  return matrix->position_bytes != 1 && matrix->position_bytes != 2 ? "a position has 1 or 2 bytes" : 0;
}

/* Null if the loop would stay inside every array, and else the reason. */
CORTADO_RARE const char *cortado_check(const struct cortado_job *job) {
  const struct cortado_entities *entities = &job->entities;
  const char *error = 0;
  if (entities->sides < 1 || entities->sides > 2 || (entities->cells ? entities->step < 1 : entities->sides != 1))
    return "an entity has one or two cells";
  if (!cortado_is_count(entities->count) || !cortado_is_count(entities->order_count) || !cortado_is_count(entities->group_count) ||
      job->field_count < 0)
    return "a count of the job is negative or too large";
  if (!job->kernel || (job->field_count && !job->fields) || (entities->group_count && !entities->groups))
    return "the job lacks its kernel, its fields or its groups";
  if (entities->order && !job->indices_are_checked && !cortado_all_below(entities->order, entities->order_count, 1, entities->count))
    return "the order names an entity that does not exist";
  for (long at = 0; at < entities->group_count; ++at)
    if (entities->groups[at].first < 0 || entities->groups[at].end > (entities->order ? entities->order_count : entities->count))
      return "a group names an entity that does not exist";
  for (int at = 0; at < job->field_count && !error; ++at) error = cortado_check_field(job, &job->fields[at]);
  if (job->kind < CORTADO_SCALAR || job->kind > CORTADO_LIFTING) return "the job is of no known kind";
  if (!error && job->kind != CORTADO_SCALAR) error = cortado_check_map(job, &job->rows);
  if (!error && job->kind >= CORTADO_MATRIX) error = cortado_check_map(job, &job->columns);
  if (error) return error;
  for (int at = 0; at < job->kernel->parameter_count; ++at)
    if (cortado_given(job, at) < job->kernel->parameters[at].size) return "the kernel touches more of an argument than is given";
  if (job->kind == CORTADO_MATRIX) return cortado_check_matrix(job);
  if (job->kind == CORTADO_LIFTING && !(job->fixed_columns && job->fixed_values)) return "lifting needs fixed columns and values";
  if (job->size && !job->values) return "the job has no values to add to";
  return job->size < (job->kind == CORTADO_SCALAR ? 1 : job->rows.node_count * job->rows.block) ? "the vector is too short" : 0;
}

/* Where a matrix has a row node and a column node. */
CORTADO_INLINE long cortado_row_of(const struct cortado_job *job, long node) {
  return job->matrix.first_row + node * (job->matrix.is_blocked ? 1 : job->rows.block);
}

CORTADO_INLINE long cortado_column_of(const struct cortado_job *job, long node) {
  const struct cortado_matrix *matrix = &job->matrix;
  if (node >= matrix->owned_columns) return matrix->shared_columns[node - matrix->owned_columns];
  return matrix->first_column + node * (matrix->is_blocked ? 1 : job->columns.block);
}

CORTADO_INLINE long cortado_position(const void *positions, long at, int bytes) {
  return bytes == 1 ? ((const unsigned char *)positions)[at] : ((const unsigned short *)positions)[at];
}

/* For four columns, the last place in a row that has no greater one. Four searches keep the processor busy. */
CORTADO_INLINE void cortado_bisect(const struct cortado_rows *rows, long row, const int *wanted, long *places) {
  const int *const columns = rows->columns + cortado_start(rows, row);
  CORTADO_UNROLLED for (int k = 0; k < 4; ++k) places[k] = 0;
  for (long left = cortado_start(rows, row + 1) - cortado_start(rows, row); left > 1; left -= left >> 1)
    CORTADO_UNROLLED for (int k = 0; k < 4; ++k) places[k] += left >> 1 & -(long)(columns[places[k] + (left >> 1)] <= wanted[k]);
}

/* Writes the positions of one entity. They are right only if the matrix has its entries. */
CORTADO_RARE void cortado_search(const struct cortado_job *job, const int *rows, const int *columns, void *positions) {
  const struct cortado_matrix *matrix = &job->matrix;
  const long height = (long)job->entities.sides * job->rows.per_cell, width = (long)job->entities.sides * job->columns.per_cell;
  for (long j = 0; j < width; j += 4) {
    const long count = width - j < 4 ? width - j : 4;
    int wanted[4] = {0}, has_shared = 0;
    for (long k = 0; k < count; ++k) {
      wanted[k] = (int)cortado_column_of(job, columns[j + k]);
      has_shared |= columns[j + k] >= matrix->owned_columns;
    }
    for (long i = 0; i < height; ++i) {
      long places[4], shared_places[4];
      if (rows[i] >= matrix->owned_rows) continue;
      cortado_bisect(&matrix->own, cortado_row_of(job, rows[i]), wanted, places);
      if (has_shared) cortado_bisect(&matrix->shared, cortado_row_of(job, rows[i]), wanted, shared_places);
      CORTADO_UNROLLED for (long k = 0; k < 4; ++k) {
        if (k >= count) break;
        const long place = has_shared && columns[j + k] >= matrix->owned_columns ? shared_places[k] : places[k];
        if (matrix->position_bytes == 1) ((unsigned char *)positions)[i * width + j + k] = (unsigned char)place;
        else ((unsigned short *)positions)[i * width + j + k] = (unsigned short)place;
      }
    }
  }
}

/* Whether each block of one entity is whole, and at its position in all of its rows. */
CORTADO_RARE int cortado_has_entries(const struct cortado_job *job, const int *rows, const int *columns, const void *positions) {
  const struct cortado_matrix *matrix = &job->matrix;
  const long height = (long)job->entities.sides * job->rows.per_cell, width = (long)job->entities.sides * job->columns.per_cell;
  const long lines = matrix->is_blocked ? 1 : job->rows.block, last = matrix->is_blocked ? 0 : job->columns.block - 1;
  for (long j = 0; j < width; ++j) {
    const struct cortado_rows *part = columns[j] < matrix->owned_columns ? &matrix->own : &matrix->shared;
    const long column = cortado_column_of(job, columns[j]);
    for (long i = 0; i < height; ++i)
      for (long line = 0; line < lines && rows[i] < matrix->owned_rows; ++line) {
        const long row = cortado_row_of(job, rows[i]) + line;
        const long at = cortado_start(part, row) + cortado_position(positions, i * width + j, matrix->position_bytes);
        if (at + last >= cortado_start(part, row + 1) || part->columns[at] != column || part->columns[at + last] != column + last) return 0;
      }
  }
  return 1;
}

/* Checks that the matrix has every entry, and fills its positions. It changes no value of the matrix. */
CORTADO_RARE const char *cortado_locate(const struct cortado_job *job) {
  const struct cortado_matrix *matrix = &job->matrix;
  const char *error = job->kind == CORTADO_MATRIX ? cortado_check(job) : "only a matrix has positions";
  if (error || matrix->owned_rows <= 0) return error;
  const long count = job->entities.order ? job->entities.order_count : job->entities.count;
  const long height = (long)job->entities.sides * job->rows.per_cell, width = (long)job->entities.sides * job->columns.per_cell;
  const long bytes = height * width * matrix->position_bytes;
  int *const room = (int *)__builtin_malloc((height + width) * sizeof(int) + bytes);
  if (!room) return "there is no memory for one entity";
  struct cortado_chunk one;
  one.lanes = 1;
  one.sides = job->entities.sides;
  for (long at = 0; at < count && !error; ++at) {
    cortado_take(&job->entities, at, count, 1, &one);
    const int *const rows = cortado_nodes(&job->rows, &one, room), *const columns = cortado_nodes(&job->columns, &one, room + height);
    const long place = matrix->are_by_cell && !one.is_in_order ? one.cells[0][0] : at;
    char *const positions = place < matrix->located ? (char *)matrix->positions + place * bytes : (char *)(room + height + width);
    /* Positions by cell are another job's, and are checked as they are. */
    if (place >= matrix->located || !matrix->are_by_cell) cortado_search(job, rows, columns, positions);
    if (!cortado_has_entries(job, rows, columns, positions)) error = "the matrix lacks an entry";
  }
  __builtin_free(room);
  return error;
}

/* One map of a job, and its nodes in the chunk at hand. `same` is the first view with those nodes. */
struct cortado_view {
  const struct cortado_map *map;
  const struct cortado_view *same;
  const int *nodes;
  int *room;
  long new_nodes; /* how many nodes 16 cells have beyond those of earlier cells, on average */
};

CORTADO_INLINE void cortado_prefetch(const void *array, long first_byte, long bytes) {
  for (long byte = 0; byte < bytes; byte += 64) __builtin_prefetch((const void *)((__UINTPTR_TYPE__)array + first_byte + byte));
}

/* All that one assembly needs beside its job. It is one block of memory, which starts with this. */
struct cortado_work {
  struct cortado_chunk chunk;
  long most, parts, call_bytes, tensor_bytes, starts[CORTADO_MOST_PARAMETERS];
  char *arguments; /* those of each call in turn, each argument on cache lines of its own */
  char *spare;     /* room for one tensor */
  char *positions; /* for entities whose positions are not stored */
  int *indices;    /* for `insert` */
  void *row_starts; /* a pointer into the matrix for each row of the chunk */
  struct cortado_view *rows, *columns, *fields;
};

CORTADO_INLINE long cortado_in_lines(long bytes) { return (bytes + 63) / 64 * 64; }

CORTADO_INLINE const struct cortado_map *cortado_map_of(const struct cortado_job *job, long view) {
  if (view >= 2) return job->fields[view - 2].source == CORTADO_BY_MAP ? &job->fields[view - 2].map : 0;
  return view == 0 ? (job->kind >= CORTADO_VECTOR ? &job->rows : 0) : job->kind >= CORTADO_MATRIX ? &job->columns : 0;
}

/* Null if there is no memory. Free it with `free`. */
CORTADO_RARE struct cortado_work *cortado_new_work(const struct cortado_job *job) {
  const struct cortado_kernel *kernel = job->kernel;
  const long views = 2 + job->field_count, sides = job->entities.sides, real_bytes = kernel->real_bytes;
  struct cortado_work work;
  work.call_bytes = 0;
  for (int at = 0; at < kernel->parameter_count; ++at) {
    work.starts[at] = work.call_bytes;
    work.call_bytes += cortado_in_lines(cortado_given(job, at) * kernel->parameters[at].parts * real_bytes * kernel->lanes);
  }
  work.parts = kernel->parameters[kernel->tensor].parts;
  work.tensor_bytes = cortado_given(job, kernel->tensor) * work.parts * real_bytes * kernel->lanes;
  const long calls = work.call_bytes < CORTADO_CHUNK_BYTES ? CORTADO_CHUNK_BYTES / work.call_bytes : 1;
  work.most = (calls < CORTADO_CHUNK / kernel->lanes ? calls : CORTADO_CHUNK / kernel->lanes) * kernel->lanes;
  work.chunk.lanes = kernel->lanes;
  work.chunk.sides = sides;
  for (long t = 0; t < work.most; ++t) work.chunk.at[t] = t / kernel->lanes * (work.call_bytes / real_bytes) + t % kernel->lanes;

  const int is_matrix = job->kind == CORTADO_MATRIX;
  const long position_bytes = is_matrix ? work.most * sides * job->rows.per_cell * sides * job->columns.per_cell * 2 : 0;
  long nodes = 0;
  for (long view = 0; view < views; ++view) nodes += cortado_map_of(job, view) ? work.most * sides * cortado_map_of(job, view)->per_cell : 0;
  const long indices = is_matrix ? cortado_unknowns(job, &job->rows) + cortado_unknowns(job, &job->columns) : 0;
  const long argument_bytes = work.most / kernel->lanes * work.call_bytes;
  const long rows = is_matrix ? work.most * cortado_unknowns(job, &job->rows) : 0;
  const long first_bytes = sizeof work + views * sizeof *work.rows + rows * sizeof(void *) + (nodes + indices) * sizeof(int) + position_bytes;
  struct cortado_work *const made = (struct cortado_work *)__builtin_calloc(first_bytes + 63 + argument_bytes + work.tensor_bytes, 1);
  if (!made) return 0;

  work.rows = (struct cortado_view *)(made + 1);
  work.columns = work.rows + 1;
  work.fields = work.rows + 2;
  work.row_starts = work.rows + views;
  int *room = (int *)((void **)work.row_starts + rows);
  for (long view = 0; view < views; ++view) {
    const struct cortado_map *const map = work.rows[view].map = cortado_map_of(job, view);
    const struct cortado_view *same = work.rows;
    while (map && !(same->map && same->map->nodes == map->nodes && same->map->per_cell == map->per_cell)) ++same;
    work.rows[view].same = same;
    work.rows[view].room = room;
    if (map && map->cell_count) work.rows[view].new_nodes = 16 * map->node_count / map->cell_count + 1;
    if (map && work.rows[view].new_nodes > 16 * map->per_cell) work.rows[view].new_nodes = 16 * map->per_cell;
    room += map ? work.most * sides * map->per_cell : 0;
  }
  work.indices = room;
  work.positions = (char *)(room + indices);
  work.arguments = (char *)made + first_bytes;
  work.arguments += -(__UINTPTR_TYPE__)work.arguments & 63;
  work.spare = work.arguments + argument_bytes;
  *made = work;
  return made;
}

/* The positions of each entity of the chunk in turn. Those that are not stored are searched for. */
CORTADO_RARE const char *cortado_positions(const struct cortado_job *job, const struct cortado_work *work) {
  const struct cortado_matrix *matrix = &job->matrix;
  const struct cortado_chunk *chunk = &work->chunk;
  const long height = chunk->sides * job->rows.per_cell, width = chunk->sides * job->columns.per_cell;
  const long bytes = height * width * matrix->position_bytes;
  const int is_by_place = chunk->is_in_order || !matrix->are_by_cell;
  if (is_by_place && chunk->first + chunk->count <= matrix->located) return (const char *)matrix->positions + chunk->first * bytes;
  for (long t = 0; t < chunk->count; ++t) {
    const long at = is_by_place ? chunk->first + t : chunk->cells[0][t];
    if (at < matrix->located) __builtin_memcpy(work->positions + t * bytes, (const char *)matrix->positions + at * bytes, bytes);
    else cortado_search(job, work->rows->nodes + t * height, work->columns->nodes + t * width, work->positions + t * bytes);
  }
  return work->positions;
}
#endif
