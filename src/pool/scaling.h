/* The symmetric scaling of a pool's weights, by which its estimates and its chain choose partners.
 *
 * Each person v gets a factor s_v. A pair's scaled weight is B_vw = s_v weight(v, w) s_w, and that
 * of staying alone is B_vv = s_v alone(v). Every pairing's weight is multiplied by the product of
 * all the factors, so the law is the same. The factors are chosen so that each person's scaled
 * weights sum to about 1, which makes them rough chances; this is Sinkhorn's scaling (Annals of
 * Mathematical Statistics 1964) of a symmetric matrix. One factor at a time is set to make its own
 * sum 1, which is coordinate descent on a convex function, and leaves B_vv at most 1. A pass takes
 * a step for each pair. Nothing that uses the scaling needs it to have converged.
 *
 * A pool that is not listed is scaled as if its teams were its only bars, in a step for each
 * person. A choice of somebody who is barred is then no choice. */
#ifndef PM_POOL_SCALING_H
#define PM_POOL_SCALING_H

#include "base/alias.h"
#include "graph/pool.h"

typedef struct {
  const pm_pool *pool;
  double *alone, *reach; /* of each person: B_vv, and the sum of the other B_vw */
  double log_unscaling;  /* of a pairing's weight over its scaled weight */
  bool unsound;          /* some sum is far from 1 */
  double work;           /* of one choice */
  /* In a listed pool, for each end of each edge, in the order of pm_assignment's `edge`: */
  double *weight;
  int32_t *other;
  pm_alias *alias;
  /* Otherwise: the running sums of the factors over the members of pm_bars. */
  double *cumulative;
} pm_pool_scaling;

pm_status pm_scale_pool(pm_context *ctx, const pm_pool *pool, pm_pool_scaling *out);

int32_t pm_pick_unlisted(const pm_pool_scaling *b, int32_t v, pm_random *random);

/* Somebody else, with chance B_vw / reach[v]; or PM_ALONE if that is no choice. */
static inline int32_t pm_pick_partner(const pm_pool_scaling *b, int32_t v, pm_random *random) {
  if (b->alias == NULL) return pm_pick_unlisted(b, v, random);
  const int32_t *const first = b->pool->people.first + v;
  return b->other[*first + pm_pick_alias(b->alias + *first, first[1] - *first, pm_next(random))];
}

#endif
