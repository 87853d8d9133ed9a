/* The blocks of a graph in the exclusion form, found without listing its edges. */
#ifndef PM_EXCLUSION_BLOCKS_H
#define PM_EXCLUSION_BLOCKS_H

#include "graph/structure.h"

/* Whether too little is forbidden for the graph to split, or to lack a perfect matching. */
pm_status pm_is_plainly_whole(pm_context *ctx, const pm_graph *g, bool *whole);

/* As pm_components(). */
pm_status pm_exclusion_components(pm_context *ctx, const pm_graph *g, const int32_t *row_of,
                                  int32_t *component, int32_t *count);

/* Gives the block the part of `g` in its rows and columns, which ascend. */
pm_status pm_cut_exclusion(pm_context *ctx, const pm_graph *g, pm_block *block);

#endif
