/* The thinned sweep of estimate/beam.h, along the survey's program if it found one. */
#include "estimate/beam.h"
#include "exact/program_search.h"
#include "methods/method.h"

/* A beam takes any sweep, however wide, so the search for a narrow one is brief. */
static const double SEARCH_EFFORT = 1e7, SEARCH_LIMIT = 1e20;

static pm_status find_program(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings) {
  const pm_graph *const g = &plan->survey.block->graph;
  pm_program *program;
  pm_proposal proposal;
  PM_NEW(ctx, program, 1);
  if (settings->own_order) {
    PM_TRY(pm_find_program(ctx, g, SEARCH_EFFORT, SEARCH_LIMIT, program));
  } else {
    PM_TRY(pm_start_proposal(ctx, plan, settings, &proposal));
    PM_TRY(pm_compile(ctx, g, proposal.order, program));
  }
  plan->survey.clues.program = program;
  return PM_OK;
}

pm_status pm_build_beam(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings) {
  PM_TRY(pm_need_scaling(ctx, plan));
  if (plan->survey.clues.program == NULL) PM_TRY(find_program(ctx, plan, settings));
  return pm_beam(ctx, plan->survey.clues.program, plan->scaling, settings->width, &plan->sampler);
}
