/* A bipartite graph with n rows and n columns, numbered from 0, in one of four forms; or an
 * assignment graph, listed or as a table, or a pool, which only the functions that say so take. */
#ifndef PM_GRAPH_H
#define PM_GRAPH_H

#include "base/bits.h"
#include "base/context.h"
#include "base/sort.h"
#include "graph/pool.h"
#include "graph/table.h"

enum { PM_LARGE_GRAPH = 5000 }; /* rows */

typedef enum {
  PM_SPARSE,
  PM_INTERVAL,
  PM_BAND,
  PM_EXCLUSION,
  PM_ASSIGNMENT,
  PM_TABLE,
  PM_POOL,
  PM_LOOPS
} pm_form;

typedef struct {
  pm_form form;
  int32_t n;
  /* Sparse: row i has column[start[i]], ..., column[start[i + 1] - 1], ascending, with non-zero
   * weights (NULL when all are 1). */
  const int32_t *start, *column;
  const double *weight;
  /* Interval: row i has columns first[i], ..., last[i]; none if last[i] < first[i]. */
  const int32_t *first, *last;
  /* Band: row i has columns i - s, ..., i + t, cut to the matrix. */
  int32_t s, t;
  /* Exclusion: row i has every column but those of its group, first[i], ..., last[i], and the
   * others that `start` and `column` list. Two rows' groups are the same or share no column.
   * If it has included pairs, their columns are the last `included_count`, and are in no row's
   * group or list. Row i then has only the column included[i] or, if that is -1, none of those
   * columns. A block never has any, so only pm_prepare(), pm_degree(), pm_column() and the
   * functions of graph.c allow for them. */
  const int32_t *included;
  int32_t included_count;
  /* Assignment: n counts the places of the rows or, in a block, of the side with more. */
  const pm_assignment *assignment;
  /* Table: as an assignment, but `assignment` is the table's `sides`, which have no edges. */
  const pm_table *table;
  /* Pool: n counts the people, and `assignment` is NULL. */
  const pm_pool *pool;
  /* Loops: the one block of a table that has a rule on its loops. It is a table too. */
  const struct pm_loops *loops;
} pm_graph;

/* The vertices and any listed edges of an assignment graph or a pool; NULL for a square graph. */
static inline const pm_assignment *pm_vertices_of(const pm_graph *g) {
  return g->pool != NULL ? &g->pool->people : g->assignment;
}

/* A matching, in which -1 marks a row or column with no partner. */
typedef struct {
  int32_t *column_of, *row_of;
  /* When there is no perfect matching, a Hall violator: rows that have one column too few between
   * them. */
  int32_t *crowded, crowded_count;
} pm_matching;

/* The ends of a row of an interval graph or a band. */
static inline int32_t pm_first(const pm_graph *g, int32_t row) {
  return g->form == PM_BAND ? pm_max(0, row - g->s) : g->first[row];
}

static inline int32_t pm_last(const pm_graph *g, int32_t row) {
  return g->form == PM_BAND ? row + pm_min(g->t, g->n - 1 - row) : g->last[row];
}

static inline bool pm_has_included(const pm_graph *g, int32_t row) {
  return g->included != NULL && g->included[row] >= 0;
}

static inline int32_t pm_degree(const pm_graph *g, int32_t row) {
  if (g->form == PM_SPARSE) return g->start[row + 1] - g->start[row];
  const int32_t run = pm_max(0, pm_last(g, row) - pm_first(g, row) + 1);
  if (g->form != PM_EXCLUSION) return run;
  if (pm_has_included(g, row)) return 1;
  return g->n - g->included_count - run - (g->start[row + 1] - g->start[row]);
}

/* The next five functions read a row of the exclusion form. */
static inline int32_t pm_group_size(const pm_graph *g, int32_t row) {
  return pm_max(0, g->last[row] - g->first[row] + 1);
}

static inline bool pm_in_group(const pm_graph *g, int32_t row, int32_t column) {
  return column >= g->first[row] && column <= g->last[row];
}

/* Of the row's listed columns, the number below this one. */
static inline int32_t pm_listed_below(const pm_graph *g, int32_t row, int32_t column) {
  return pm_rank(g->column + g->start[row], g->start[row + 1] - g->start[row], column);
}

static inline bool pm_excludes(const pm_graph *g, int32_t row, int32_t column) {
  const int32_t e = g->start[row] + pm_listed_below(g, row, column);
  return pm_in_group(g, row, column) || (e < g->start[row + 1] && g->column[e] == column);
}

int32_t pm_allowed_column(const pm_graph *g, int32_t row, int32_t k);

/* The k-th column of a row. */
static inline int32_t pm_column(const pm_graph *g, int32_t row, int32_t k) {
  if (g->form == PM_SPARSE) return g->column[g->start[row] + k];
  return g->form == PM_EXCLUSION ? pm_allowed_column(g, row, k) : pm_first(g, row) + k;
}

static inline double pm_weight(const pm_graph *g, int32_t edge) {
  return g->weight == NULL ? 1 : g->weight[edge];
}

/* The k-th entry of a numbering; NULL stands for 0, 1, 2, ... */
static inline int32_t pm_label(const int32_t *label, int32_t k) {
  return label == NULL ? k : label[k];
}

/* These two take a graph in any form. */
double pm_edge_count(const pm_graph *g);
bool pm_has_negative(const pm_graph *g);

/* The k for which pm_column(g, row, k) is `column`, or -1. */
int32_t pm_find(const pm_graph *g, int32_t row, int32_t column);
/* The entry of the matrix: 0 where there is no edge. */
double pm_entry(const pm_graph *g, int32_t row, int32_t column);

/* The same graph in sparse form; it shares the arrays of one that has that form already. */
pm_status pm_as_sparse(pm_context *ctx, const pm_graph *g, pm_graph *out);
/* The transpose of a sparse graph. `source`, if not NULL, gets each edge's number in `g`. */
pm_status pm_transpose(pm_context *ctx, const pm_graph *g, pm_graph *out, int32_t **source);
/* A sparse graph whose row k is row order[k] of the sparse graph `g`. */
pm_status pm_reorder(pm_context *ctx, const pm_graph *g, const int32_t *order, pm_graph *out);

#endif
