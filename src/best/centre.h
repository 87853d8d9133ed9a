/* Central prices for a best assignment. This is a heuristic of our own, and any prices that it
 * leaves still prove the assignment best.
 *
 * Many prices prove the same assignment best. Those of best/priced.h are extreme: they give a cost
 * of 0 to many arcs of the residual graph (graph/flow.h) that lie on no cheap cycle. So vertices
 * that cheap cycles join are put in a group, and each group's prices move together towards the
 * point where its cheapest arc in costs as much as its cheapest arc out. A group moves by a quarter
 * of the difference, so each arc keeps at least half of its cost however its two ends move. A sweep
 * over the groups takes linear time, and there is a fixed number of sweeps. */
#ifndef PM_CENTRE_H
#define PM_CENTRE_H

#include "best/priced.h"

/* `component` is as from pm_flow_components(). Arcs between components are ignored, since no
 * assignment changes them, and may be left with a negative cost. */
pm_status pm_centre_prices(pm_context *ctx, const int32_t *component, pm_best *b);

#endif
