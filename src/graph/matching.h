/* A first perfect matching, or the proof that there is none. */
#ifndef PM_MATCHING_H
#define PM_MATCHING_H

#include "graph/graph.h"

typedef struct {
  int32_t *column_of, *row_of;
  /* When there is no perfect matching: rows that have one column too few between them. */
  int32_t *crowded, crowded_count;
} pm_matching;

/* O(edges * sqrt(n)) for a sparse graph, and nearly O(n) for the other forms. */
pm_status pm_match(pm_context *ctx, const pm_graph *g, pm_matching *out);

/* Makes a matching of a sparse graph as large as it can be. */
pm_status pm_grow_matching(pm_context *ctx, const pm_graph *g, pm_matching *m);

#endif
