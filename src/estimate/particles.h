/* Look-ahead with resampling, whose variance grows only linearly with the length of a thin graph.
 *
 * Many draws go down the rows together. Now and then each is weighed by its weight so far times
 * the product of R[j] over its free columns, which is look-ahead's guess of its completions. If the
 * weights have become uneven, the draws are resampled by them. The product of the mean weights is
 * unbiased for the count (Del Moral 2004). A draw needs to keep only the frontier: the columns that
 * both earlier and later rows have. */
#ifndef PM_PARTICLES_H
#define PM_PARTICLES_H

#include "estimate/lanes.h"

/* One draw of the sampler is a run of at least `width` particles. */
pm_status pm_particles(pm_context *ctx, const pm_lane_table *table, int32_t width, pm_sampler *out);

#endif
