/* Draws by a chain of worms. Each set of lanes is one run, on the stream of its first draw.
 *
 * For a test, all runs start from one root, which is found by going back in time from the observed
 * state. That state is then one of the draws, and as likely to be any of them, however little the
 * chain mixes (Besag and Clifford 1989). */
#include "chain/worm.h"

#include <string.h>

#include "chain/curveball.h"
#include "chain/slack_worm.h"
#include "chain/swaps.h"
#include "methods/method.h"

/* In times to forget half: the start then keeps a thousandth of its pull. */
enum { BURN_IN = 10 };

typedef struct {
  const pm_chain *chain;
  int64_t burn_in, spacing;
  int32_t length, long_worms;
  /* For a test: */
  void *root;
  pm_origin origin;
  int32_t position;
  pm_random way_back;
} runs;

static pm_walker carve(const runs *self, pm_arena *arena) {
  pm_walker w = {.chain = self->chain, .long_worms = self->long_worms};
  w.state = pm_carve(arena, 1, self->chain->state_bytes);
  w.scratch = pm_carve(arena, 1, self->chain->scratch_bytes);
  return w;
}

static void load_origin(const runs *self, pm_walker *w, pm_context *poll) {
  w->random = self->way_back;
  self->chain->load(w, self->origin, poll);
}

/* From the observed state to the first draw of its run. Places them all, if there is a batch. */
static void go_back(const runs *self, pm_walker *w, const pm_batch *batch, pm_context *poll) {
  load_origin(self, w, poll);
  for (int32_t lane = self->position; lane >= 0; lane--) {
    if (batch != NULL) self->chain->place(w, batch, lane);
    if (lane > 0) pm_sweep_back(w, self->spacing, poll);
  }
}

static void draw(const void *data, const pm_batch *batch) {
  const runs *const self = data;
  pm_walker w = carve(self, PM_ARENA(batch->scratch));
  int32_t lane = 0;
  if (self->root != NULL && batch->first == 0) {
    go_back(self, &w, batch, batch->poll);
    lane = self->position + 1;
  }
  if (self->root != NULL) load_origin(self, &w, batch->poll); /* which also readies the scratch */
  for (const int32_t begin = lane; lane < batch->count; lane++) {
    const bool first = lane % self->length == 0;
    if (first || lane == begin) w.random = (pm_random){pm_next(batch->random + lane)};
    if (first && self->root != NULL) memcpy(w.state, self->root, self->chain->state_bytes);
    else if (first) self->chain->start(&w, batch->poll);
    pm_sweep_chain(&w, first ? self->burn_in : self->spacing, batch->poll);
    self->chain->place(&w, batch, lane);
  }
}

static pm_status find_root(pm_context *ctx, const pm_settings *settings, size_t bytes, runs *self) {
  char *memory;
  PM_NEW(ctx, memory, bytes);
  pm_walker w = carve(self, PM_ARENA(memory));
  self->origin = *settings->origin;
  self->position = settings->position;
  self->way_back = pm_stream(~settings->seed, (uint64_t)settings->block);
  go_back(self, &w, NULL, ctx);
  pm_sweep_back(&w, self->burn_in, ctx);
  self->root = w.state;
  return PM_OK;
}

static pm_status make_chain(pm_context *ctx, pm_block_plan *plan) {
  const pm_assignment *const a = plan->survey.block->graph.assignment;
  plan->chain_is_scaled = a == NULL || !pm_allows_trades(a);
  if (a == NULL) {
    PM_TRY(pm_need_choices(ctx, plan));
    return pm_worm_chain(ctx, plan->choices, &plan->chain);
  }
  if (!plan->chain_is_scaled) return pm_trade_chain(ctx, a, &plan->chain);
  PM_TRY(pm_need_balance(ctx, plan));
  if (pm_allows_hub(a)) return pm_hub_chain(ctx, &plan->balance, &plan->chain);
  PM_TRY(pm_need_capacity_worm(ctx, plan));
  plan->chain = pm_capacity_chain(plan->capacity_worm);
  return PM_OK;
}

static pm_status measure(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings) {
  if (settings->steps > 0) {
    const double work = (double)settings->steps * plan->chain.n * plan->chain.step_work;
    plan->mixing =
        (pm_mixing){.sweeps = 1, .long_worms = (int32_t)settings->steps, .sweep_work = work};
    return PM_OK;
  }
  if (plan->mixing.budget == settings->pilot.usual) return PM_OK;
  const pm_guide guide =
      plan->chain_is_scaled ? pm_guide_of(plan) : (pm_guide){.graph = &plan->survey.block->graph};
  return pm_measure_mixing(ctx, &plan->chain, &guide, settings->seed, settings->pilot,
                           &plan->mixing);
}

/* Swaps have no random start, which a test does not need. There, they get the first turn. */
static pm_status choose_chain(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings) {
  const pm_graph *const g = &plan->survey.block->graph;
  if (plan->chain.self != NULL) return measure(ctx, plan, settings);
  if (settings->testing && pm_suits_swaps(g)) {
    PM_TRY(pm_swap_chain(ctx, g, &plan->chain));
    PM_TRY(measure(ctx, plan, settings));
    if (!plan->mixing.disagree) return PM_OK;
    plan->mixing.budget = 0;
  }
  PM_TRY(make_chain(ctx, plan));
  return measure(ctx, plan, settings);
}

pm_status pm_build_worm(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings) {
  const pm_mixing *const mixing = &plan->mixing;
  pm_arena arena = {0};
  runs *self;
  PM_TRY(choose_chain(ctx, plan, settings));
  PM_NEW(ctx, self, 1);
  *self = (runs){.chain = &plan->chain,
                 .long_worms = mixing->long_worms,
                 .burn_in = settings->steps > 0 ? 1 : BURN_IN * mixing->sweeps,
                 .spacing = settings->spacing * mixing->sweeps,
                 .length = settings->chain_length};
  const double sweeps = (double)(self->burn_in + (self->length - 1) * self->spacing);
  carve(self, &arena);
  if (settings->origin != NULL) PM_TRY(find_root(ctx, settings, arena.used, self));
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
