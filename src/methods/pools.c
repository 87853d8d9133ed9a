#include "methods/pools.h"

#include "chain/pool_worm.h"
#include "chain/probe.h"
#include "pool/anneal.h"
#include "pool/lookahead.h"
#include "pool/tries.h"

/* Weighed tries cost far less than look-ahead, and vary little if plain tries have this acceptance.
 */
static const double EVEN_BARS = -12;
/* Of all the people, the share whom everybody must be able to take for that. */
static const double NEARLY_ALL = 0.8;

pm_status pm_need_pool_scaling(pm_context *ctx, pm_block_plan *plan) {
  pm_pool_scaling *scaling;
  if (plan->pool_scaling != NULL) return PM_OK;
  PM_NEW(ctx, scaling, 1);
  PM_TRY(pm_scale_pool(ctx, plan->survey.block->graph.pool, scaling));
  plan->pool_scaling = scaling;
  return PM_OK;
}

static pm_status make_lookahead(pm_context *ctx, pm_block_plan *plan, pm_sampler *out) {
  const pm_pool *const pool = plan->survey.block->graph.pool;
  pm_pool_tries *tries = NULL;
  if (pool->bars != NULL) PM_TRY(pm_make_pool_tries(ctx, pool, &tries));
  if (!pool->listed ||
      (tries != NULL && tries->log_acceptance > EVEN_BARS &&
       pm_least_degree(pool) >= NEARLY_ALL * pm_people(pool) && pm_has_one_alone_weight(pool))) {
    *out = pm_pool_try_sampler(tries, PM_WEIGHED);
    return PM_OK;
  }
  PM_TRY(pm_need_pool_scaling(ctx, plan));
  return pm_pool_lookahead(ctx, plan->pool_scaling, out);
}

static pm_status need_lookahead(pm_context *ctx, pm_block_plan *plan) {
  return plan->lookahead.self == NULL ? make_lookahead(ctx, plan, &plan->lookahead) : PM_OK;
}

/* The scaling knows nothing of odd sets, which need a pair out of them however light it is. So
 * look-ahead can miss much of the total without a sign, and is probed. */
pm_status pm_build_pool_lookahead(pm_context *ctx, pm_block_plan *plan) {
  PM_TRY(need_lookahead(ctx, plan));
  if (plan->lookahead.weigh != NULL) {
    const uint64_t mark = pm_mark(ctx);
    pm_chain chain = plan->chain;
    if (plan->chain_kind == NULL) PM_TRY(pm_pool_chain(ctx, plan->pool_scaling, &chain));
    PM_TRY(pm_probe_sampler(ctx, &chain, &plan->lookahead));
    pm_release(ctx, mark);
    plan->lookahead.weigh = NULL; /* it has no other use, and this marks the probe as done */
  }
  plan->sampler = plan->lookahead;
  return PM_OK;
}

pm_status pm_build_pool_anneal(pm_context *ctx, pm_block_plan *plan, double steps) {
  PM_TRY(pm_need_pool_scaling(ctx, plan));
  return pm_anneal_pool(ctx, plan->pool_scaling, steps, &plan->sampler);
}

/* The share of tries that pass is the count over the full pool's. */
pm_status pm_build_pool_rejection(pm_context *ctx, pm_block_plan *plan, pm_trying trying) {
  pm_pool_tries *tries;
  double log_count = 0;
  PM_TRY(pm_make_pool_tries(ctx, plan->survey.block->graph.pool, &tries));
  if (tries->pool->listed) {
    PM_TRY(need_lookahead(ctx, plan));
    PM_TRY(pm_rough_log_mean(ctx, plan->lookahead, &log_count));
    tries->log_acceptance = fmin(log_count - tries->log_bound, 0);
  }
  plan->sampler = pm_pool_try_sampler(tries, trying);
  return PM_OK;
}
