/* Draws from nearly full blocks, by the rejection of full/nested.h. Another route gives the count
 * that is their importance weight. */
#include "routes/forbidden.h"
#include "routes/table.h"

static pm_status find(pm_context *ctx, const pm_block *block, pm_demand demand, pm_cost to_beat,
                      const void **self) {
  pm_clues *const clues = demand.clues;
  (void)to_beat;
  PM_TRY(pm_find_forbidden(ctx, block, clues));
  if (clues->forbidden != NULL) PM_TRY(pm_make_nested(ctx, clues->forbidden, &clues->nested));
  *self = clues->nested;
  return PM_OK;
}

static pm_cost cost(const void *self, pm_goal goal) {
  const pm_nested *const nested = self;
  (void)goal;
  return (pm_cost){true, 0, 32.0 * nested->graph.n,
                   .each = pm_nested_sampler(nested, PM_UNTIL_PASSED).work};
}

static pm_status sampler(pm_context *ctx, const void *self, pm_sampler *out) {
  (void)ctx;
  *out = pm_nested_sampler(self, PM_UNTIL_PASSED);
  return PM_OK;
}

const pm_route pm_rejection_route = {
    .name = "rejection", .find = find, .cost = cost, .sampler = sampler, .searches = true};
