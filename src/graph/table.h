/* A table of 0 and 1 with given margins: an assignment graph without weights on its pairs, in which
 * every pair is allowed unless it is barred. It holds the margins and the bars, and no edge.
 *
 * Vertices are numbered as in graph/assignment.h. A row and a column are barred from each other if
 * they are in the same group, or if they list each other. */
#ifndef PM_TABLE_H
#define PM_TABLE_H

#include "base/sort.h"
#include "graph/assignment.h"

enum { PM_NO_PARTNER = -1 };

typedef struct {
  pm_assignment sides;  /* all but its edges, of which it has none */
  const int32_t *group; /* of each vertex: from 1 to `groups`, or 0 for none */
  int32_t groups;
  /* Vertex v lists barred[first[v]], ..., barred[first[v + 1] - 1], which ascend. None of them is
   * in its group. */
  const int32_t *first, *barred;
  bool never_listed;        /* for tests: even a small block keeps this form */
  bool one_loop, no_mutual; /* the rules of loop/rules.h */
  /* Set by pm_index_table(): */
  int32_t *degree; /* of each vertex: its allowed pairs */
  double pairs;    /* all that are allowed */
  /* A filling is an assignment as an array, with a column or PM_NO_PARTNER for each place of each
   * row. Those of row i are at slot[i], ..., slot[i + 1] - 1. */
  int32_t *slot;
  const int32_t *example; /* in a block: one filling */
} pm_table;

pm_status pm_index_table(pm_context *ctx, pm_table *t);

/* Sets `first` and `barred` from the columns that each row lists, given as in a sparse graph. */
pm_status pm_list_bars(pm_context *ctx, pm_table *t, const int32_t *start, const int32_t *column);

/* What is left to decide of a table: its included pairs become bars, and their ends have that many
 * fewer places. `place` stays that of the whole. */
pm_status pm_without_included(pm_context *ctx, const pm_table *t, pm_table *out);

static inline int32_t pm_listed_bars(const pm_table *t, int32_t v) {
  return t->first[v + 1] - t->first[v];
}

/* For two vertices on opposite sides. */
static inline bool pm_is_barred(const pm_table *t, int32_t v, int32_t w) {
  const int32_t *const listed = t->barred + t->first[v];
  const int32_t count = pm_listed_bars(t, v), k = pm_rank(listed, count, w);
  return (t->group[v] != 0 && t->group[v] == t->group[w]) || (k < count && listed[k] == w);
}

static inline bool pm_has_loop_rule(const pm_table *t) {
  return t != NULL && (t->one_loop || t->no_mutual);
}

static inline bool pm_has_bars(const pm_table *t) {
  return t->pairs < (double)t->sides.rows * (t->sides.vertices - t->sides.rows);
}

/* The places of all the rows, which is the length of a filling. */
static inline int32_t pm_slot_count(const pm_table *t) { return t->slot[t->sides.rows]; }

/* Sets each vertex's number of partners in a filling. */
void pm_count_loads(const pm_table *t, const int32_t *filling, int32_t *load);

/* The same block with its edges listed, and its example as a set of them. */
pm_status pm_list_table(pm_context *ctx, const pm_table *t, pm_assignment *out);

#endif
