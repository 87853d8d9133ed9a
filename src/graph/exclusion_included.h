/* Included pairs in a graph of the exclusion form, which stays implicit.
 *
 * A row with an included pair has that one edge, and no other row has its column. The included
 * columns are renumbered to come last, and the others keep their order. So a group is still a run
 * of columns, and the other rows and columns are a graph of the exclusion form in their own right.
 * Renumbering, and cutting out that graph, take linear time in the rows and listed exclusions. */
#ifndef PM_EXCLUSION_INCLUDED_H
#define PM_EXCLUSION_INCLUDED_H

#include "graph/graph.h"

/* Changes the graph, and `label`, the user's number of each of its columns. The pairs have the
 * user's numbers, must be allowed, and share no row or column. */
pm_status pm_include_pairs(pm_context *ctx, pm_included pairs, pm_graph *g, const int32_t **label);

/* The graph without the rows and columns of its included pairs. The columns keep their numbers, and
 * `row` gets the number in `g` of each row. */
pm_status pm_cut_included(pm_context *ctx, const pm_graph *g, pm_graph *rest, int32_t **row);

#endif
