#include "methods/method.h"

#define METHOD(name, ...) {#name, pm_build_##name, __VA_ARGS__},

const pm_method pm_methods[] = {PM_METHODS(METHOD)};
const int32_t pm_method_count = sizeof pm_methods / sizeof *pm_methods;

pm_status pm_build_sampler(pm_context *ctx, const pm_method *method, pm_block_plan *plan,
                           const pm_settings *settings) {
  plan->view = *plan->survey.block;
  plan->left_out[0] = -1;
  plan->seconds = 0;
  PM_TRY(method->build(ctx, plan, settings));
  if (!plan->sampler.unweighted) plan->sampler.log_factor += pm_log_row_factors(plan->survey.block);
  return PM_OK;
}
