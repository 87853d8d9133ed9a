/* An unbiased count from matchings that grow an edge at a time. The permanent is a product of
 * ratios between the weights of matchings of successive sizes, as in Jerrum and Sinclair (SIAM
 * Journal on Computing 1989). The moves and the unbiased weight are ours, and
 * vignette("derivations") has the proof.
 *
 * Let Z_k be the weight under the scaling B of the matchings with k edges, which are level k,
 * and let h = n - k. The h free rows take turns to choose a column. A column that is held
 * changes hands, and its old row is free. The choice of a free column is a meeting: the row
 * takes it if a random column is held, whose row is then set free. These moves keep the law of
 * level k, under which a choice is a meeting with chance p_k = (k + 1) Z_(k+1) / (h Z_k). The
 * product of the p_k is the permanent of B.
 *
 * A run's weight is the product of the shares of choices that were meetings. Each level has a
 * fixed number of steps, and the next starts from a uniform one of its meetings. That is
 * importance sampling on the whole path, so the weight is unbiased however badly the chains mix.
 * Its log is a sum over n levels, nearly normal, with a variance of about 1.5 n^2 / steps. A
 * step takes constant time. */
#ifndef PM_ANNEAL_H
#define PM_ANNEAL_H

#include "base/sampler.h"
#include "chain/choices.h"

/* A run takes about `steps` steps, or the fewest at which every level is likely to see a meeting.
 */
pm_status pm_anneal(pm_context *ctx, const pm_choices *choices, double steps, pm_sampler *out);

#endif
