/* Counts by annealing: chain/anneal.h for a square graph, chain/assignment_anneal.h for an
 * assignment graph, and pool/anneal.h for a pool. */
#include "chain/anneal.h"

#include "chain/assignment_anneal.h"
#include "methods/chains.h"
#include "methods/method.h"
#include "methods/pools.h"

/* Where odd sets keep a pool's chain from mixing, every run may end among the same few pairings,
 * and their weights then look even. So the count shares the doubts of the chain's pilot. */
static pm_status build_for_pool(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings,
                                double steps) {
  if (plan->mixing.rounds == 0) PM_TRY(pm_need_chain(ctx, plan, settings));
  PM_TRY(pm_build_pool_anneal(ctx, plan, steps));
  plan->sampler.disagree = plan->mixing.disagree, plan->sampler.trapped = plan->mixing.trapped;
  return PM_OK;
}

pm_status pm_build_anneal(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings) {
  const double n = plan->survey.block->graph.n;
  if (plan->view.graph.form == PM_POOL)
    return build_for_pool(ctx, plan, settings, settings->effort * n * n);
  if (plan->view.graph.form == PM_ASSIGNMENT) {
    PM_TRY(pm_need_capacity_worm(ctx, plan));
    return pm_anneal_assignment(ctx, &plan->balance, plan->capacity_worm, settings->effort,
                                &plan->sampler);
  }
  PM_TRY(pm_need_choices(ctx, plan));
  return pm_anneal(ctx, plan->choices, settings->effort * n * n, &plan->sampler);
}
