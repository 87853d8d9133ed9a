/* Draws by chain/worm.h. Each set of lanes is one chain, on the stream of its first draw. */
#include "methods/method.h"

/* In times to forget half: the start then keeps a thousandth of its pull. */
enum { BURN_IN = 10 };

typedef struct {
  const pm_choices *choices;
  const int32_t *fallback;
  int64_t burn_in, spacing;
  int32_t length, long_worms;
} chains;

static void draw(const void *data, const pm_batch *batch) {
  const chains *const self = data;
  pm_worm worm = {.choices = self->choices, .long_worms = self->long_worms};
  pm_carve_worm(&worm, &(pm_arena){.base = batch->scratch});
  for (int32_t lane = 0; lane < batch->count; lane++) {
    const bool first = lane % self->length == 0;
    if (first) {
      worm.random = (pm_random){pm_next(batch->random + lane)};
      pm_start_worm(&worm, self->fallback, batch->poll);
    }
    pm_sweep_worm(&worm, first ? self->burn_in : self->spacing, batch->poll);
    for (int32_t j = 0; j < self->choices->n; j++)
      pm_place(batch, lane, pm_row_of(worm.owner[j]), j);
  }
}

pm_status pm_build_worm(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings) {
  const pm_graph *const g = &plan->survey.block->graph;
  const pm_mixing *const mixing = &plan->mixing;
  pm_matching fallback = {0};
  pm_arena arena = {0};
  chains *self;
  PM_TRY(pm_need_choices(ctx, plan));
  if (g->form != PM_BAND) PM_TRY(pm_match(ctx, g, &fallback));
  if (mixing->budget != settings->pilot_work)
    PM_TRY(pm_measure_mixing(ctx, plan->choices, fallback.row_of, settings->seed,
                             settings->pilot_work, &plan->mixing));
  PM_NEW(ctx, self, 1);
  *self = (chains){.choices = plan->choices,
                   .long_worms = mixing->long_worms,
                   .fallback = fallback.row_of,
                   .burn_in = BURN_IN * mixing->sweeps,
                   .spacing = settings->spacing * mixing->sweeps,
                   .length = settings->chain_length};
  const double sweeps = (double)(self->burn_in + (self->length - 1) * self->spacing);
  pm_carve_worm(&(pm_worm){.choices = plan->choices}, &arena);
  plan->sampler = (pm_sampler){
      .self = self,
      .draw = draw,
      .work = (mixing->start_work + sweeps * mixing->sweep_work) / self->length + 4.0 * g->n,
      .scratch = arena.used,
      .unweighted = true,
      .disagree = mixing->disagree,
      .trapped = mixing->trapped,
      .lanes = self->length};
  return PM_OK;
}
