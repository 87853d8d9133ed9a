/* Draws in exact proportion to their weights, by the route that the survey stored. */
#include "methods/method.h"
#include "plan/solve.h"

pm_status pm_build_exact(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings) {
  (void)settings;
  return pm_exact_sampler(ctx, &plan->survey, &plan->sampler);
}
