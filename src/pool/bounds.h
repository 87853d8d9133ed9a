/* Proven bounds on the log of a pool's total weight. They are rough, and take about linear time.
 *
 * Two pairings together make cycles and paths. Following those in one direction gives each person
 * one neighbour or none, and no two pairs of pairings give the same. So with the scaling of
 * pool/scaling.h, where no B_vv is over 1, the square of the scaled total is at most the product of
 * the people's sums. The total is also at most that of the full pool (pool/tries.h).
 *
 * The total is at least the weight of any one pairing. If every pair has weight 1 and everybody may
 * take d of the n people, Dirac's theorem lets d - n / 2 people in turn take anybody who is left.
 * The numbers of their choices then multiply. */
#ifndef PM_POOL_BOUNDS_H
#define PM_POOL_BOUNDS_H

#include "estimate/bounds.h"
#include "pool/scaling.h"

/* The scaling may be NULL. */
pm_status pm_bound_pool(pm_context *ctx, const pm_pool *pool, const pm_pool_scaling *b,
                        pm_bounds *out);

#endif
