#include "pool/bounds.h"

#include "pool/pairing.h"
#include "pool/tries.h"

/* With an odd number of people, one first stays alone. */
static double log_free_choices(const pm_pool *pool) {
  const int32_t odd = pm_people(pool) % 2;
  int32_t n = pm_people(pool) - odd, degree = pm_least_degree(pool) - odd;
  double sum = odd ? pm_wide_log(pool->people.alone[0]) : 0;
  if (pool->bars == NULL || degree <= n / 2) return -INFINITY;
  for (; degree > n / 2; n -= 2, degree -= 2) sum += log(degree);
  return sum;
}

pm_status pm_bound_pool(pm_context *ctx, const pm_pool *pool, const pm_pool_scaling *b,
                        pm_bounds *out) {
  const uint64_t mark = pm_mark(ctx);
  pm_pool_tries *tries;
  pm_pairing one;
  double all_alone = 0, scaled = b == NULL ? INFINITY : b->log_unscaling;
  for (int32_t v = 0; v < pm_people(pool); v++, pm_tick(ctx, 40)) {
    all_alone += pm_wide_log(pool->people.alone[v]);
    if (b != NULL) scaled += log(b->alone[v] + b->reach[v]) / 2;
  }
  PM_TRY(pm_make_pool_tries(ctx, pool, &tries));
  *out = (pm_bounds){log_free_choices(pool), fmin(scaled, tries->log_bound)};
  if (out->lower == -INFINITY) {
    PM_TRY(pm_find_pairing(ctx, pool, pm_stream(0, 0), &one));
    out->lower = pm_log_pairing_weight(pool, one.partner);
  }
  out->lower = fmax(out->lower, all_alone);
  pm_release(ctx, mark);
  return PM_OK;
}
