/* Counts by annealing: chain/anneal.h for a square graph, chain/assignment_anneal.h for an
 * assignment graph, and pool/anneal.h for a pool. */
#include "chain/anneal.h"

#include "chain/assignment_anneal.h"
#include "methods/method.h"
#include "methods/pools.h"

pm_status pm_build_anneal(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings) {
  const double n = plan->survey.block->graph.n;
  if (plan->view.graph.form == PM_POOL)
    return pm_build_pool_anneal(ctx, plan, settings->effort * n * n);
  if (plan->view.graph.form == PM_ASSIGNMENT) {
    PM_TRY(pm_need_capacity_worm(ctx, plan));
    return pm_anneal_assignment(ctx, &plan->balance, plan->capacity_worm, settings->effort,
                                &plan->sampler);
  }
  PM_TRY(pm_need_choices(ctx, plan));
  return pm_anneal(ctx, plan->choices, settings->effort * n * n, &plan->sampler);
}
