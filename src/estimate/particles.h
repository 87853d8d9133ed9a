/* An unbiased estimate of the permanent by sequential Monte Carlo (Del Moral, Feynman-Kac Formulae,
 * 2004), with the proposal of estimate/lookahead.h. Its variance grows only linearly with the
 * length of a thin graph.
 *
 * In a run, many partial matchings, the particles, go down the rows together. Now and then each is
 * weighed by its weight so far times the product of R[j] over its free columns, which is
 * look-ahead's guess of its completions. If the weights have become uneven, the particles are
 * resampled by them, and each copy's weight is divided by the number of copies that its source
 * could expect. That keeps the expected total, so the mean weight after the last row is unbiased
 * for the count.
 *
 * A run costs about a tenth more than one look-ahead draw for each particle. A particle needs to
 * keep only the frontier: the columns that both earlier and later rows have. */
#ifndef PM_PARTICLES_H
#define PM_PARTICLES_H

#include "estimate/lanes.h"

/* One draw of the sampler is a run of at least `width` particles. */
pm_status pm_particles(pm_context *ctx, const pm_lane_table *table, int32_t width, pm_sampler *out);

#endif
