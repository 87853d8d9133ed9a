/* Counts by estimate/particles.h. */
#include "estimate/particles.h"
#include "methods/method.h"

pm_status pm_build_particle(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings) {
  PM_TRY(pm_need_lane_table(ctx, plan, settings));
  return pm_particles(ctx, &plan->lane_table, settings->width, &plan->sampler);
}
