/* A graph with any numbers of rows and columns, each of which has some places to fill.
 *
 * A vertex's load is its number of edges. An assignment is a set of edges that has every included
 * pair, and gives each vertex a load from its least load up to its places. Its weight is the
 * product of its edges' weights and, for each empty place, that vertex's weight `alone`. Rows are
 * the first vertices, and column j is vertex rows + j. */
#ifndef PM_ASSIGNMENT_H
#define PM_ASSIGNMENT_H

#include "base/bits.h"
#include "base/context.h"
#include "base/wide.h"

/* An empty place in a whole draw, which R reads as NA. In a partial one it is 0. */
#define PM_EMPTY_PLACE INT32_MIN

/* The pairs that every assignment must have, sorted by row and then by column. */
typedef struct {
  int32_t count;
  const int32_t *row, *column;
} pm_included;

typedef struct pm_assignment {
  int32_t rows, vertices, edges;
  const int32_t *start, *column; /* as in a sparse graph */
  const int32_t *takes;          /* each vertex's places */
  const pm_wide *weight;         /* NULL when all are 1 */
  const pm_wide *alone;          /* 0 where every place must be filled */
  const int32_t *least;          /* load of each optional vertex; NULL when all are 0 */
  pm_included included;          /* a block has none, since they are fixed */
  bool from_logs;                /* so the weights are not known to the last bit */
  bool one_pool;                 /* it has no sides; see graph/pool.h */
  /* Set by pm_index_assignment(): */
  int32_t *row;          /* of each edge */
  int32_t *first, *edge; /* vertex v has edge[first[v]], ..., edge[first[v + 1] - 1], ascending */
  int32_t *place;        /* where each row's partners begin in a result; then where they all end */
  bool *is_included;     /* of each edge; NULL if none is */
  /* In a block: */
  const int32_t *own_vertex, *own_edge; /* their numbers in the whole graph */
  const bool *example;                  /* the edges of one assignment */
} pm_assignment;

/* Each side has under 2^31 places in all, and there are under 2^29 edges and vertices. */
pm_status pm_index_assignment(pm_context *ctx, pm_assignment *a);

/* The rows or the columns: the vertices from `from` to just before `to`. */
typedef struct {
  int32_t from, to;
} pm_side;

static inline pm_side pm_side_of(const pm_assignment *a, bool rows) {
  return rows ? (pm_side){0, a->rows} : (pm_side){a->rows, a->vertices};
}

static inline int32_t pm_side_size(pm_side side) { return side.to - side.from; }

static inline int32_t pm_edges_at(const pm_assignment *a, int32_t v) {
  return a->first[v + 1] - a->first[v];
}

static inline int32_t pm_column_vertex(const pm_assignment *a, int32_t e) {
  return a->rows + a->column[e];
}

static inline int32_t pm_other_end(const pm_assignment *a, int32_t e, int32_t v) {
  return v < a->rows || v == a->row[e] ? pm_column_vertex(a, e) : a->row[e];
}

static inline bool pm_is_optional(const pm_assignment *a, int32_t v) {
  return a->alone[v].mantissa != 0;
}

static inline int32_t pm_least_load(const pm_assignment *a, int32_t v) {
  return !pm_is_optional(a, v) ? a->takes[v] : a->least == NULL ? 0 : a->least[v];
}

/* The most places that the vertex may leave empty. */
static inline int32_t pm_most_empty(const pm_assignment *a, int32_t v) {
  return a->takes[v] - pm_least_load(a, v);
}

/* Whether the vertex is optional, and yet must fill some of its places. */
static inline bool pm_has_least(const pm_assignment *a, int32_t v) {
  return a->least != NULL && a->least[v] > 0 && pm_is_optional(a, v);
}

/* Vertices with the same value here, and the same weight alone, weigh any number of empty places
 * alike. It is pm_most_empty(), or PM_NO_LIMIT where all places may be empty. */
enum { PM_NO_LIMIT = INT32_MAX };
static inline int32_t pm_empty_limit(const pm_assignment *a, int32_t v) {
  return pm_is_optional(a, v) && !pm_has_least(a, v) ? PM_NO_LIMIT : pm_most_empty(a, v);
}

static inline bool pm_is_included(const pm_assignment *a, int32_t e) {
  return a->is_included != NULL && a->is_included[e];
}

static inline pm_wide pm_edge_weight(const pm_assignment *a, int32_t e) {
  return a->weight == NULL ? (pm_wide){1, 0} : a->weight[e];
}

/* The number of an edge, or -1. */
int32_t pm_find_edge(const pm_assignment *a, int32_t row, int32_t column);

/* Of the vertices from `from` to just before `to`. */
int32_t pm_count_places(const pm_assignment *a, int32_t from, int32_t to);
bool pm_has_optional(const pm_assignment *a);

/* The log weight of the assignment with these edges, whose vertices have `load` of them each. It is
 * -INFINITY if a load is out of range. */
double pm_log_assignment_weight(const pm_assignment *a, const int32_t *edge, int32_t count,
                                const int32_t *load);

#endif
