/* Draws from nearly full pools, by the rejection of pool/tries.h. Another route gives the count
 * that is their importance weight. */
#include "pool/tries.h"
#include "routes/table.h"

static pm_status find(pm_context *ctx, const pm_block *block, pm_demand demand, pm_cost to_beat,
                      const void **self) {
  pm_pool_tries *tries = NULL;
  (void)demand, (void)to_beat;
  if (block->graph.pool->bars != NULL) PM_TRY(pm_make_pool_tries(ctx, block->graph.pool, &tries));
  *self = tries;
  return PM_OK;
}

static pm_cost cost(const void *self, pm_goal goal) {
  const pm_sampler tries = pm_pool_try_sampler(self, PM_UNTIL_PASSED);
  (void)goal;
  return (pm_cost){tries.work < INFINITY, 0, (double)tries.scratch, .each = tries.work};
}

static pm_status sampler(pm_context *ctx, const void *self, pm_sampler *out) {
  (void)ctx;
  *out = pm_pool_try_sampler(self, PM_UNTIL_PASSED);
  return PM_OK;
}

const pm_route pm_pool_rejection_route = {.name = "pool_rejection",
                                          .find = find,
                                          .cost = cost,
                                          .sampler = sampler,
                                          .forms = 1 << PM_POOL};
