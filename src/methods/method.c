#include "methods/method.h"

#define METHOD(name, ...) {#name, pm_build_##name, __VA_ARGS__},

const pm_method pm_methods[] = {PM_METHODS(METHOD)};
const int32_t pm_method_count = sizeof pm_methods / sizeof *pm_methods;

pm_status pm_build_listed(pm_context *ctx, pm_builder *build, pm_block_plan *plan,
                          const pm_settings *settings) {
  PM_TRY(pm_need_listed(ctx, plan));
  pm_block_plan *const listed = plan->listed;
  listed->view = *listed->survey.block;
  listed->left_out[0] = -1;
  PM_TRY(build(ctx, listed, settings));
  plan->sampler = listed->sampler;
  plan->view = listed->view;
  for (int32_t k = 0; k < 2; k++) plan->left_out[k] = listed->left_out[k];
  return PM_OK;
}

pm_status pm_build_sampler(pm_context *ctx, const pm_method *method, pm_block_plan *plan,
                           const pm_settings *settings) {
  plan->view = *plan->survey.block;
  plan->left_out[0] = -1;
  plan->seconds = 0;
  if (plan->view.graph.form == PM_EXCLUSION && !(method->traits & PM_IMPLICIT))
    PM_TRY(pm_build_listed(ctx, method->build, plan, settings));
  else PM_TRY(method->build(ctx, plan, settings));
  plan->sampler.unscaled = plan->balance.unsound && !(method->traits & PM_SOLVER);
  if (!plan->sampler.unweighted) plan->sampler.log_factor += pm_log_row_factors(plan->survey.block);
  return PM_OK;
}
