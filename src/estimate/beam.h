/* The frontier sweep, thinned at random to at most `width` states a row. One draw is one sweep.
 *
 * A state's weight is its count so far times a guess of its completions: the product of R[j] over
 * its free columns, R[j] being the sum of the scaled column j over the rows to come, and a like
 * factor for those rows. States above a threshold are kept. The rest are sampled systematically,
 * and raised to the threshold, which keeps the total unbiased (Fearnhead and Clifford 2003). */
#ifndef PM_BEAM_H
#define PM_BEAM_H

#include "base/sampler.h"
#include "exact/program.h"
#include "graph/scaling.h"

enum { PM_BEAM_MAX = 1 << 24 };

/* `scaling` is that of the block that the program came from. */
pm_status pm_beam(pm_context *ctx, const pm_program *p, const pm_scaling *scaling, int32_t width,
                  pm_sampler *out);

#endif
