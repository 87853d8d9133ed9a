/* An unbiased estimate of the permanent by stochastic beam search: the frontier sweep of
 * exact/sweep.h, thinned at random to at most `width` states a row by the resampling of Fearnhead
 * and Clifford (JRSS B 2003). One draw is one sweep.
 *
 * A state's weight is its count so far times a guess of its completions. The guess is our own: the
 * product of R[j] over its free columns, R[j] being the sum of the scaled column j over the rows to
 * come, and a like factor for those rows (estimate/row_guess.h). States above a threshold are kept.
 * The rest are sampled systematically, each with a chance of its weight over the threshold, and
 * raised to the threshold. So every state keeps its expected weight, and the total is unbiased
 * whatever the guess. A sweep makes at most width * edges moves, and is exact if no layer is wider
 * than `width`. */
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
