/* Orders that follow a graph from one end to the other, found in linear time. */
#ifndef PM_LEVELS_H
#define PM_LEVELS_H

#include "graph/graph.h"

typedef struct {
  int32_t *rows, *columns; /* level by level */
  int32_t *depth;          /* of each row, then of each column */
} pm_levels;

/* Breadth-first levels of a connected sparse graph, from a row at its edge. Within a level, those
 * with most neighbours behind and fewest ahead come first: for a band that is its own order. */
pm_status pm_find_levels(pm_context *ctx, const pm_graph *g, const pm_graph *transpose,
                         pm_levels *out);

/* The rows of an interval graph or a band by their last columns, then their first. With `mirror`,
 * the same from the other end. */
pm_status pm_interval_order(pm_context *ctx, const pm_graph *g, bool mirror, int32_t **out);

#endif
