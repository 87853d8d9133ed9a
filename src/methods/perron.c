/* The walk on a band's states that follows the Perron vector. */
#include "band/samplers.h"
#include "methods/method.h"

pm_status pm_build_perron(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings) {
  (void)settings;
  PM_TRY(pm_band_view(ctx, plan->survey.block, &plan->view));
  return pm_band_perron(ctx, &plan->view.graph, &plan->sampler);
}
