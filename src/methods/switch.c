/* The switch chain (Diaconis, Graham and Holmes 2001). A step picks two rows at random, possibly
 * the same, and swaps their columns if that is allowed; with weights, by Metropolis's rule. The
 * proposal is symmetric and a refused move counts as a step, so the law in proportion to the
 * weights is stationary. Where each row's columns are an interval, swaps reach every matching.
 *
 * Every draw is a chain of its own from one fixed matching. It costs `steps` steps, each of
 * constant time, or of a few binary searches if the edges are listed. Weights can put a hill in
 * the chain's way, so with weights it must pass the check of chain/traps.h. */
#include <math.h>
#include <string.h>

#include "chain/traps.h"
#include "methods/method.h"

/* The check takes this many looks for the steps of one draw, and watches for four draws. */
enum { LOOKS_A_DRAW = 16, WATCHED_LOOKS = 64 };
static const double SEARCH_WORK = 2e7;

typedef struct {
  pm_graph graph;
  pm_matching start; /* not filled for a band, whose diagonal is one */
  int64_t steps;
} chain;

/* Negative if the column is outside the row's interval. */
static int32_t clearance(const pm_graph *g, int32_t row, int32_t column) {
  return (column - pm_first(g, row)) | (pm_last(g, row) - column);
}

static bool accepted(const pm_graph *g, pm_random *random, int32_t i, int32_t k,
                     const int32_t *column) {
  if (g->form != PM_SPARSE) return (clearance(g, i, column[k]) | clearance(g, k, column[i])) >= 0;
  if (pm_find(g, i, column[k]) < 0 || pm_find(g, k, column[i]) < 0) return false;
  if (g->weight == NULL) return true;
  const double gain = log(pm_entry(g, i, column[k])) - log(pm_entry(g, i, column[i])) +
                      log(pm_entry(g, k, column[i])) - log(pm_entry(g, k, column[k]));
  return pm_uniform(random) < exp(gain);
}

static void walk(const chain *c, pm_random random, int64_t steps, int32_t *column,
                 pm_context *poll) {
  const pm_graph g = c->graph;
  for (int64_t step = 0; step < steps && g.n > 1; step++) {
    const int32_t i = pm_below(&random, g.n), k = pm_below(&random, g.n), held = column[i];
    if (step % 4096 == 0) pm_tick(poll, 4e4);
    if (!accepted(&g, &random, i, k, column)) continue;
    column[i] = column[k];
    column[k] = held;
  }
}

static void draw(const void *self, const pm_batch *batch) {
  const chain *const c = self;
  int32_t *const column = batch->scratch;
  for (int32_t lane = 0; lane < batch->count; lane++) {
    for (int32_t i = 0; i < c->graph.n; i++) column[i] = pm_label(c->start.column_of, i);
    walk(c, batch->random[lane], c->steps, column, batch->poll);
    for (int32_t i = 0; i < c->graph.n; i++) pm_place(batch, lane, i, column[i]);
  }
}

/* These three are what the check needs of a chain. */
static void walk_to_next_look(pm_walker *w, int32_t count, pm_context *poll) {
  const chain *const c = w->chain->self;
  const int64_t steps = (c->steps + LOOKS_A_DRAW - 1) / LOOKS_A_DRAW;
  walk(c, (pm_random){pm_next(&w->random)}, count * steps, w->state, poll);
}

static void load(pm_walker *w, pm_origin origin, pm_context *poll) {
  memcpy(w->state, origin.column_of, (size_t)w->chain->n * sizeof(int32_t));
  pm_tick(poll, w->chain->n);
}

static int32_t list_pairs(const void *self, void *state, pm_pair *out) {
  const int32_t *const column = state, n = ((const chain *)self)->graph.n;
  for (int32_t i = 0; i < n; i++) out[i] = (pm_pair){i, column[i]};
  return n;
}

static pm_status check_for_trap(pm_context *ctx, pm_block_plan *plan, uint64_t seed) {
  const chain *const c = plan->sampler.self;
  const pm_chain moves = {.self = c,
                          .n = c->graph.n,
                          .load = load,
                          .long_worms = walk_to_next_look,
                          .list_pairs = list_pairs};
  pm_walker run[2];
  PM_TRY(pm_need_scaling(ctx, plan));
  for (int32_t k = 0; k < 2; k++) {
    int32_t *state;
    PM_NEW(ctx, state, moves.n);
    run[k] = (pm_walker){
        .chain = &moves, .state = state, .long_worms = 1, .random = pm_stream(seed, (uint64_t)k)};
  }
  load(run, (pm_origin){.column_of = c->start.column_of}, ctx);
  pm_run_rounds(run, LOOKS_A_DRAW, ctx);
  const pm_guide guide = pm_guide_of(plan);
  const pm_trap_check check = {1, WATCHED_LOOKS, SEARCH_WORK};
  return pm_find_trap(ctx, &guide, check, run, run + 1, &plan->sampler.disagree);
}

pm_status pm_build_switch(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings) {
  const pm_graph *const g = &plan->survey.block->graph;
  chain *c;
  PM_NEW(ctx, c, 1);
  *c = (chain){.graph = *g, .steps = settings->steps};
  if (g->form != PM_BAND) PM_TRY(pm_match(ctx, g, &c->start));
  plan->sampler = (pm_sampler){.self = c,
                               .draw = draw,
                               .work = 10.0 * (double)c->steps + g->n,
                               .scratch = (size_t)g->n * sizeof(int32_t),
                               .unweighted = true,
                               .lanes = 1};
  /* Elsewhere than on intervals the draws are flagged in any case. */
  const bool checked = g->weight != NULL && plan->survey.block->contiguous;
  return checked ? check_for_trap(ctx, plan, settings->seed) : PM_OK;
}
