/* The k best assignments, given the best one. An assignment's loss is the amount by which its log
 * weight is below the best's.
 *
 * They are sought in the graph of cheap changes (best/changes.h), which holds every assignment up
 * to its limit of loss. Backtracking (best/walks.h) usually lists those quickly. If it gives up,
 * binary partition (best/partition.h) does so in polynomial time for each. If they are too few, all
 * is done again on a larger graph, and the assignments that are listed already are passed over. */
#ifndef PM_RANKING_H
#define PM_RANKING_H

#include "best/ranked.h"

/* For a network without caps that holds a best flow. Lists `wanted` assignments, or all. Tests turn
 * `backtrack` off, to try the partition on small graphs. */
pm_status pm_rank_assignments(pm_context *ctx, const pm_flow_network *n, int32_t wanted,
                              bool backtrack, pm_ranked *out);

#endif
