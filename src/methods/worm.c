/* Draws by a chain of worms. Each set of lanes is one run, on the stream of its first draw. */
#include "chain/worm.h"

#include "assign/hub.h"
#include "assign/trades.h"
#include "methods/method.h"

/* In times to forget half: the start then keeps a thousandth of its pull. */
enum { BURN_IN = 10 };

typedef struct {
  const pm_chain *chain;
  int64_t burn_in, spacing;
  int32_t length, long_worms;
} runs;

static pm_walker carve(const runs *self, pm_arena *arena) {
  pm_walker w = {.chain = self->chain, .long_worms = self->long_worms};
  w.state = pm_carve(arena, 1, self->chain->state_bytes);
  w.scratch = pm_carve(arena, 1, self->chain->scratch_bytes);
  return w;
}

static void draw(const void *data, const pm_batch *batch) {
  const runs *const self = data;
  pm_walker w = carve(self, PM_ARENA(batch->scratch));
  for (int32_t lane = 0; lane < batch->count; lane++) {
    const bool first = lane % self->length == 0;
    if (first) {
      w.random = (pm_random){pm_next(batch->random + lane)};
      self->chain->start(&w, batch->poll);
    }
    pm_sweep_chain(&w, first ? self->burn_in : self->spacing, batch->poll);
    self->chain->place(&w, batch, lane);
  }
}

static pm_status make_chain(pm_context *ctx, pm_block_plan *plan) {
  const pm_assignment *const a = plan->survey.block->graph.assignment;
  if (a == NULL) {
    PM_TRY(pm_need_choices(ctx, plan));
    return pm_worm_chain(ctx, plan->choices, &plan->chain);
  }
  if (pm_allows_trades(a)) return pm_trade_chain(ctx, a, &plan->chain);
  PM_TRY(pm_need_balance(ctx, plan));
  if (pm_allows_hub(a)) return pm_hub_chain(ctx, &plan->balance, &plan->chain);
  PM_TRY(pm_need_holes(ctx, plan));
  plan->chain = pm_hole_chain(plan->holes);
  return PM_OK;
}

pm_status pm_build_worm(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings) {
  const pm_mixing *const mixing = &plan->mixing;
  pm_arena arena = {0};
  runs *self;
  if (plan->chain.self == NULL) PM_TRY(make_chain(ctx, plan));
  if (mixing->budget != settings->pilot_work)
    PM_TRY(
        pm_measure_mixing(ctx, &plan->chain, settings->seed, settings->pilot_work, &plan->mixing));
  PM_NEW(ctx, self, 1);
  *self = (runs){.chain = &plan->chain,
                 .long_worms = mixing->long_worms,
                 .burn_in = BURN_IN * mixing->sweeps,
                 .spacing = settings->spacing * mixing->sweeps,
                 .length = settings->chain_length};
  const double sweeps = (double)(self->burn_in + (self->length - 1) * self->spacing);
  carve(self, &arena);
  plan->sampler =
      (pm_sampler){.self = self,
                   .draw = draw,
                   .work = (mixing->start_work + sweeps * mixing->sweep_work) / self->length +
                           4.0 * plan->chain.n,
                   .scratch = arena.used,
                   .unweighted = true,
                   .disagree = mixing->disagree,
                   .trapped = mixing->trapped,
                   .lanes = self->length};
  return PM_OK;
}
