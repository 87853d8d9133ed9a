/* Row orders that keep few columns open. After some rows, a column is open if one of them has it
 * and a later row has it too. */
#ifndef PM_ORDER_H
#define PM_ORDER_H

#include "graph/graph.h"

/* No search brings a cost down by this factor. */
#define PM_HOPELESS 1e30

/* The best order found for a connected sparse graph, judged by the number of ways to use the open
 * columns, summed over the rows. It always tries a few, in near-linear time, and spends up to
 * `effort` more while that sum is large but below `limit`. */
pm_status pm_narrow_order(pm_context *ctx, const pm_graph *g, double effort, double limit,
                          int32_t **out);

/* Whether the given order, a breadth-first one and a greedy one are all plainly hopeless. Each is
 * left as soon as that shows, so this takes little more than one pass. */
pm_status pm_is_tangled(pm_context *ctx, const pm_graph *g, bool *out);

#endif
