/* Look-ahead (estimate/lookahead.h): in vector lanes where draws may die, and else one by one. */
#include "estimate/assignment_lookahead.h"
#include "estimate/lanes.h"
#include "exact/staircase.h"
#include "methods/loops.h"
#include "methods/method.h"
#include "methods/pools.h"
#include "methods/tables.h"

/* The shares of full/nested.h are those of look-ahead without a scaling. */
static pm_status build_implicit(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings) {
  const bool suits = settings->refresh >= 0 && settings->own_order && !settings->testing;
  if (suits) PM_TRY(pm_need_nested(ctx, plan));
  if (!suits || pm_better_listed(plan->survey.clues.nested))
    return pm_build_listed(ctx, pm_build_lookahead, plan, settings);
  plan->sampler = pm_nested_sampler(plan->survey.clues.nested, PM_WEIGHED);
  return PM_OK;
}

static pm_status build_for_assignment(pm_context *ctx, pm_block_plan *plan, int32_t refresh) {
  if (refresh > 0) {
    PM_TRY(pm_need_upkeep(ctx, plan, refresh));
    return pm_assignment_particles(ctx, plan->upkeep, 1, &plan->sampler);
  }
  PM_TRY(pm_need_balance(ctx, plan));
  if (plan->lookahead.self == NULL)
    PM_TRY(pm_assignment_lookahead(ctx, &plan->balance, &plan->lookahead));
  plan->sampler = plan->lookahead;
  return PM_OK;
}

pm_status pm_build_lookahead(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings) {
  const pm_block *const block = plan->survey.block;
  pm_proposal proposal;
  if (block->graph.form == PM_POOL) return pm_build_pool_lookahead(ctx, plan);
  if (block->graph.form == PM_LOOPS) return pm_build_loop_lookahead(ctx, plan);
  if (block->graph.form == PM_TABLE) return pm_build_table_lookahead(ctx, plan);
  if (block->graph.form == PM_ASSIGNMENT) return build_for_assignment(ctx, plan, settings->refresh);
  if (block->graph.form == PM_EXCLUSION) return build_implicit(ctx, plan, settings);
  PM_TRY(pm_start_proposal(ctx, plan, settings, &proposal));
  /* Up a staircase, look-ahead's shares are even. */
  if (pm_climbs_staircase(block, &proposal))
    return pm_staircase_sampler(ctx, block, &plan->sampler);
  PM_TRY(pm_need_scaling(ctx, plan));
  proposal.rule = PM_LOOK_AHEAD;
  proposal.table = plan->scaling;
  if (proposal.order_rule != PM_FIXED_ORDER || settings->refresh < 0)
    return pm_sequential(ctx, block, &proposal, &plan->sampler);
  PM_TRY(pm_need_lane_table(ctx, plan, settings));
  return pm_lanes(ctx, &plan->lane_table, settings->refresh, &plan->sampler);
}
