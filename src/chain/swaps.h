/* A faster chain for tests on wide windows. A random row picks a column in its window, and swaps
 * with that column's row if it can. It needs no scaling, and no list of the edges. */
#ifndef PM_SWAPS_H
#define PM_SWAPS_H

#include "chain/chain.h"
#include "graph/graph.h"

bool pm_suits_swaps(const pm_graph *g);
pm_status pm_swap_chain(pm_context *ctx, const pm_graph *g, pm_chain *out);

#endif
