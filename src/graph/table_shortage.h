/* The shortage (graph/shortage.h) of a table or an exclusion graph, without a pass over the allowed
 * pairs. As in graph/table_flow.h, the vertices that a search has yet to visit wait in a pool, so
 * it takes a step for each vertex, each pair in use and each listed bar. One search finds the
 * vertices that are reached, and a second one connects them. */
#ifndef PM_TABLE_SHORTAGE_H
#define PM_TABLE_SHORTAGE_H

#include "graph/shortage.h"

pm_status pm_table_shortage(pm_context *ctx, const pm_table *t, bool rows, pm_shortage *out);

/* Of the rows. The two ends of an included pair have no other pair, and so are in no group. */
pm_status pm_exclusion_shortage(pm_context *ctx, const pm_graph *g, pm_shortage *out);

#endif
