/* Each row chooses evenly among the columns that still leave a perfect matching. */
#include "band/samplers.h"
#include "exact/staircase.h"
#include "methods/method.h"

pm_status pm_build_uniform(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings) {
  const pm_block *const block = plan->survey.block;
  pm_proposal proposal;
  PM_TRY(pm_start_proposal(ctx, plan, settings, &proposal));
  if (pm_climbs_staircase(block, &proposal))
    return pm_staircase_sampler(ctx, block, &plan->sampler);
  const bool top_down = proposal.order_rule == PM_FIXED_ORDER && proposal.order == NULL;
  if (top_down && block->graph.form == PM_BAND)
    return pm_band_uniform(ctx, &block->graph, &plan->sampler);
  return pm_sequential(ctx, block, &proposal, &plan->sampler);
}
