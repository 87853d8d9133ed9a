/* Look-ahead for counting, with eight draws side by side in vector lanes.
 *
 * Row i takes a free column j in proportion to B[i, j] / R[j], where R[j] is the sum of column j
 * over the later rows. There is no completion check: a draw that strands a row or a column dies,
 * with weight 0. Every `period` rows (never, for 0) each draw refreshes R by one Sinkhorn sweep of
 * what it has left. That costs a pass over the rows in reach, and removes most of the variance. */
#ifndef PM_LANES_H
#define PM_LANES_H

#include "base/sampler.h"
#include "graph/scaling.h"

/* The scaling must have the sparse form. */
pm_status pm_lanes(pm_context *ctx, const pm_scaling *b, const int32_t *order, int32_t period,
                   pm_sampler *out);

#endif
