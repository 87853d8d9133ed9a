/* Swaps within windows: the switch chain (Diaconis, Graham and Holmes 2001) with a proposal of
 * our own, for unweighted graphs in which each row's columns are an interval, its window.
 *
 * A random row picks a column in its window, and swaps with that column's row if that row may
 * take the column in return. Rows i and k swap with chance (1 / width(i) + 1 / width(k)) / n,
 * before the swap and after it, so the uniform law is stationary. On intervals, swaps reach
 * every matching. A step takes constant time, and the chain needs no scaling and no list of the
 * edges. Every run starts from one fixed matching. */
#ifndef PM_SWAPS_H
#define PM_SWAPS_H

#include "chain/chain.h"
#include "graph/graph.h"

bool pm_allows_swaps(const pm_graph *g);
/* Whether the windows are so wide that swaps are likely to mix faster than the worm. */
bool pm_suits_swaps(const pm_graph *g);
pm_status pm_swap_chain(pm_context *ctx, const pm_graph *g, pm_chain *out);

#endif
