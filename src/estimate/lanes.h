/* Sequential importance sampling by the proposal of estimate/lookahead.h, with eight draws side by
 * side in vector lanes.
 *
 * There is no completion check: a draw that strands a row or a column dies, with weight 0. Dead
 * draws count in the mean, so it is still unbiased for the permanent. Without refreshes, eight
 * draws take one pass over the edges. */
#ifndef PM_LANES_H
#define PM_LANES_H

#include "base/sampler.h"
#include "base/vector.h"
#include "estimate/lane_table.h"

enum { PM_LANE_WIDTH = 8 };

/* `refresh` is as in estimate/lookahead.h. With 0 the table is fixed but for the last few rows,
 * where a refresh costs least and saves most. An implicit table is never refreshed. */
pm_status pm_lanes(pm_context *ctx, const pm_lane_table *table, int32_t refresh, pm_sampler *out);

/* What follows lets a caller stop such a sampler's draws part-way, at steps up to this one. */
int32_t pm_lanes_fixed_steps(const pm_sampler *sampler);

/* All that the draws in its scratch memory remember. */
typedef struct {
  pm_floats *is_free; /* 1 or 0 in each lane */
  double *left;       /* for an implicit table, as in pm_implicit_row() */
} pm_lane_columns;

pm_lane_columns pm_lanes_columns(const pm_sampler *sampler, void *scratch);

/* Takes them through the steps from `from` up to `to`, and adds to their log weights. */
void pm_lanes_advance(const pm_sampler *sampler, void *scratch, pm_random *random, int32_t from,
                      int32_t to, double log_weight[PM_LANE_WIDTH], pm_context *poll);

#endif
