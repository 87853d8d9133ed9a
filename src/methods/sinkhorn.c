/* Each row chooses in proportion to the doubly stochastic scaling. */
#include "methods/method.h"

pm_status pm_build_sinkhorn(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings) {
  pm_proposal proposal;
  PM_TRY(pm_start_proposal(ctx, plan, settings, &proposal));
  PM_TRY(pm_need_scaling(ctx, plan));
  proposal.rule = PM_BY_TABLE;
  proposal.table = plan->scaling;
  return pm_sequential(ctx, plan->survey.block, &proposal, &plan->sampler);
}
