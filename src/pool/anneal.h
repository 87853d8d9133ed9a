/* An unbiased count of a pool, by annealed importance sampling (Neal, Statistics and Computing
 * 2001) over the monomer-dimer chain of Jerrum and Sinclair (SIAM Journal on Computing 1989).
 *
 * With B and R = reach from pool/scaling.h, let everybody stay alone with the weight
 * m_v = B_vv + mu R_v. For a vast mu nobody has a partner, and the total weight is the product of
 * the m_v. For mu = 0 it is the count. A run lowers mu in stages, multiplies its weight by the
 * change in the weight of its state, and then takes some steps of a chain that keeps the new law.
 * The last factor, from a small mu to 0, is averaged over a long stretch of steps. That is
 * importance sampling on the whole path, so the weight is unbiased however badly the chain mixes.
 *
 * In a step, somebody who is alone picks a neighbour by B, and takes them from any partner; or a
 * pair breaks up. Each move is accepted by Metropolis's rule. Somebody who has a partner moves rho
 * times as often as somebody who is alone, so that steps are not wasted when few are alone. The
 * steps then keep the law times the total of those rates, which the weights allow for.
 * vignette("derivations") has the details.
 *
 * A step takes constant time. The log weight is nearly normal, with a variance of a few times
 * n^2 / steps where the chain mixes well. */
#ifndef PM_POOL_ANNEAL_H
#define PM_POOL_ANNEAL_H

#include "base/sampler.h"
#include "pool/scaling.h"

/* A run takes about `steps` steps, or a few hundred for each person if that is more. It gives
 * weights only. */
pm_status pm_anneal_pool(pm_context *ctx, const pm_pool_scaling *b, double steps, pm_sampler *out);

#endif
