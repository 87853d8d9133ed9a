/* One assignment of a table, and the strong components of its residual graph, without a pass over
 * the allowed pairs. graph/flow.h defines the terms, and says why Dinic's algorithm finds an
 * assignment or a Hall violator. The components are found by Kosaraju's two searches.
 *
 * A search keeps the vertices that it has yet to visit in a pool, sorted by group. To follow unused
 * pairs, a vertex goes through the pool, jumps over its own group, and passes over its partners and
 * the vertices that it lists. Every other vertex that it meets is visited, and leaves the pool. So
 * a search takes a step for each vertex, each pair in use and each listed bar. A step looks for a
 * pair among those of its less loaded end or, unless the table is very sparse, in a bit for each
 * cell. */
#ifndef PM_TABLE_FLOW_H
#define PM_TABLE_FLOW_H

#include "graph/table.h"

/* One end of a pair in use. The ends of a pair are numbered 2k and 2k + 1. */
typedef struct {
  int32_t partner, next, previous;
} pm_pair_end;

typedef struct {
  int32_t *load; /* of each vertex: its pairs in use */
  int32_t *head; /* of each vertex: the first of its linked ends, or -1 */
  pm_pair_end *end;
  uint64_t *bits; /* of each cell, row by row: whether it is in use; or NULL */
  int32_t rows, columns;
  int32_t spare;                   /* the first of a list of pairs that are not in use */
  int32_t *crowded, crowded_count; /* as in pm_flow */
} pm_table_flow;

/* The table must have no included pairs; pm_without_included() takes them out. */
pm_status pm_find_table_flow(pm_context *ctx, const pm_table *t, pm_table_flow *out);

/* The strong component of each vertex, and last of the slack vertex, in a new array. */
pm_status pm_table_components(pm_context *ctx, const pm_table *t, const pm_table_flow *f,
                              int32_t **out);

#endif
