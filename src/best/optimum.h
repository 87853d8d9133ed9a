/* The flow of greatest weight: the package's one solver for minimum-cost flows. best/network.h
 * defines the terms.
 *
 * Shortest paths (best/paths.h) meet the needs of one side, and then any that the other side still
 * has. They keep complementary slackness for every edge, so the result is exact but for the
 * rounding of sums of log weights. If a vertex with a need has no path, there is no flow.
 *
 * Paths grow long when many vertices want the same partners, as with costs of the form i * j. So
 * once they have taken much work, an auction (best/auction.h) finds prices and a flow that are
 * nearly best, and the paths start again from those. They put one vertex right at a time while the
 * others keep their partners, so that a large tie is searched only a few times. */
#ifndef PM_OPTIMUM_H
#define PM_OPTIMUM_H

#include "best/network.h"

typedef struct {
  pm_flow_network network;
  /* When there is no flow: vertices of one side whose needs cannot all be met. */
  int32_t *crowded, crowded_count;
} pm_optimum;

/* Returns PM_TOO_LARGE once it has taken more than `limit` work. */
pm_status pm_find_optimum(pm_context *ctx, const pm_flow_problem *problem, double limit,
                          pm_optimum *out);

/* Prices that are far larger than the log weights in use hide the last digits of those, as when an
 * empty place has a log weight of -1e9. If so, this solves the problem again with the priced log
 * weights as its log weights, summed without rounding. That problem has the same optimum, and needs
 * only tiny prices. It takes the place of the first in the network. */
pm_status pm_refine_optimum(pm_context *ctx, pm_optimum *best);

/* For a problem without caps whose log weights are all 0, so that any assignment is best: takes the
 * one whose edges are `used`. */
pm_status pm_adopt_flow(pm_context *ctx, const pm_flow_problem *problem, const bool *used,
                        pm_optimum *out);

/* The amount on each edge of a network with caps, as a share of a place. */
void pm_write_chances(pm_context *ctx, const pm_flow_network *n, double *chance);

#endif
