/* The search for the order of the rows in which a frontier sweep has the fewest moves. It tries the
 * narrow orders of graph/order.h on the graph and on its transpose and, for intervals, the orders
 * by either end. Any order gives the right answer, so the search decides only the cost. */
#ifndef PM_PROGRAM_SEARCH_H
#define PM_PROGRAM_SEARCH_H

#include "exact/program.h"

/* The work of the shortest search, for each edge. */
#define PM_SEARCH_WORK 500

/* The best sweep of a connected graph that a search of about `effort` work finds. No time is spent
 * on improving sweeps whose work is far past `limit`. */
pm_status pm_find_program(pm_context *ctx, const pm_graph *g, double effort, double limit,
                          pm_program *out);

#endif
