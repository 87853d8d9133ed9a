/* Counts by chain/anneal.h. */
#include "chain/anneal.h"

#include "methods/method.h"

pm_status pm_build_anneal(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings) {
  const double n = plan->survey.block->graph.n;
  PM_TRY(pm_need_choices(ctx, plan));
  return pm_anneal(ctx, plan->choices, settings->effort * n * n, &plan->sampler);
}
