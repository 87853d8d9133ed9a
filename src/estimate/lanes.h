/* Look-ahead with eight draws side by side in vector lanes. There is no completion check: a draw
 * that strands a row or a column dies, with weight 0. */
#ifndef PM_LANES_H
#define PM_LANES_H

#include "base/sampler.h"
#include "estimate/lane_table.h"

/* `refresh` is as in estimate/lookahead.h. With 0 the table is fixed but for the last few rows,
 * where a refresh costs least and saves most. An implicit table is never refreshed. */
pm_status pm_lanes(pm_context *ctx, const pm_lane_table *table, int32_t refresh, pm_sampler *out);

#endif
