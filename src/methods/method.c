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

static bool takes_form(const pm_method *method, const pm_graph *g) {
  if (g->table != NULL) return method->traits & (PM_TABLES | PM_SOLVER);
  return g->pool == NULL || method->traits & (PM_POOLS | PM_SOLVER);
}

static pm_status build_directly(pm_context *ctx, const pm_method *method, pm_block_plan *plan,
                                const pm_settings *settings) {
  plan->view = *plan->survey.block;
  if (!takes_form(method, &plan->view.graph)) return PM_TOO_LARGE;
  if (plan->view.graph.form == PM_EXCLUSION && !(method->traits & PM_IMPLICIT))
    PM_TRY(pm_build_listed(ctx, method->build, plan, settings));
  else PM_TRY(method->build(ctx, plan, settings));
  const bool unsound =
      plan->pool_scaling == NULL ? plan->balance.unsound : plan->pool_scaling->unsound;
  plan->sampler.unscaled = unsound && !(method->traits & PM_SOLVER);
  if (!plan->sampler.unweighted) plan->sampler.log_factor += pm_log_row_factors(plan->survey.block);
  return PM_OK;
}

/* Each row of the block has one place, so its origin has all of the observed assignment. */
static pm_status build_padded(pm_context *ctx, const pm_method *method, pm_block_plan *plan,
                              pm_settings settings) {
  const uint64_t seed = pm_mix(settings.seed) + (uint64_t)settings.block;
  pm_origin origin = {0};
  PM_TRY(pm_need_padded(ctx, plan));
  const pm_padding *const padding = &plan->survey.padded->form;
  if (settings.origin != NULL) {
    int32_t *column_of;
    PM_NEW(ctx, column_of, 2.0 * padding->square.graph.n);
    pm_pad_assignment(padding, settings.origin->column_of, seed, column_of);
    origin.column_of = column_of;
    settings.origin = &origin;
  }
  PM_TRY(build_directly(ctx, method, plan->padded, &settings));
  plan->sampler = plan->padded->sampler;
  return pm_unpad_sampler(ctx, padding, &plan->padded->view, seed, &plan->sampler);
}

pm_status pm_build_sampler(pm_context *ctx, const pm_method *method, pm_block_plan *plan,
                           const pm_settings *settings) {
  const pm_block *const block = plan->survey.block;
  plan->view = *block;
  plan->left_out[0] = -1;
  plan->seconds = 0;
  plan->on_padded = settings->padded && block->graph.form == PM_ASSIGNMENT;
  if (!plan->on_padded) return build_directly(ctx, method, plan, settings);
  return build_padded(ctx, method, plan, *settings);
}
