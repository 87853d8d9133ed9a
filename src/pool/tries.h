/* Rejection sampling in a pool, and importance sampling in one with bars. Both imitate the full
 * pool, in which every pair is allowed and has the largest weight, and everybody has the largest
 * weight alone. Its total, I(n) of routes/pool_full.c, bounds the pool's own.
 *
 * In a try, one person after another stays alone with the full pool's chance of that, or else takes
 * a uniform one of the people left. The choice stands with its weight over the largest, and
 * otherwise the try fails. So a try gives each pairing with its weight over the bound, and one that
 * passes is an exact draw. If everybody is barred from d people, about exp(-d / 2) of the tries
 * pass, however many people there are, and a failure comes after about n / d steps.
 *
 * A weighed try never fails by chance. A person takes a uniform one of those left who are allowed,
 * and the weight is the inverse of the chance of all the choices, as in Knuth's estimate of the
 * size of a tree (Mathematics of Computation 1975). It takes a step for each person and each listed
 * bar. The weights are nearly even if nobody has many bars. */
#ifndef PM_POOL_TRIES_H
#define PM_POOL_TRIES_H

#include "base/sampler.h"
#include "graph/pool.h"

typedef struct {
  const pm_pool *pool;
  pm_wide most_pair, most_alone;
  double *ratio; /* I(m - 1) / I(m), for a full pool whose pairs have weight 1 */
  double alone;  /* the weight alone of that pool */
  double log_bound;
  double log_acceptance; /* from a few weighed tries; 0 if the pool has no bars */
} pm_pool_tries;

/* The result depends on the pool alone. */
pm_status pm_make_pool_tries(pm_context *ctx, const pm_pool *pool, pm_pool_tries **out);

pm_sampler pm_pool_try_sampler(const pm_pool_tries *t, pm_trying trying);

#endif
