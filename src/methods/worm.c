/* Draws by one of the Markov chains of methods/chains.h. Each set of lanes is one run, on the
 * stream of its first draw. A run costs its burn-in and then a spacing for each further draw,
 * both in multiples of the rounds that the pilot (chain/mixing.h) found.
 *
 * A test follows Besag and Clifford (Biometrika 1989). The observed state gets a uniform
 * position among the draws, and the time reversal of the chain leads from there to a root, from
 * which all runs start. Under the null hypothesis that is a stationary process with the observed
 * state as any one of its draws, so the p-value is valid however little the chain mixes. See
 * vignette("derivations"). */
#include <string.h>

#include "graph/partners.h"
#include "methods/chains.h"
#include "methods/method.h"

/* The burn-in, in multiples of the rounds that halve a correlation. The start then keeps a
 * thousandth of its pull. */
enum { BURN_IN = 10 };

typedef struct {
  const pm_chain *chain;
  const pm_assignment *assignment; /* NULL for a square graph */
  int64_t burn_in, spacing;
  int32_t length, long_worms;
  /* For a test: */
  void *root;
  pm_origin origin;
  int32_t position;
  pm_random way_back;
} runs;

/* One thread's run, with the scratch for writing its draws. */
typedef struct {
  pm_walker walker;
  pm_pair *pair;
  int32_t *filled; /* each row's partners so far, in an assignment graph */
} run;

static run carve(const runs *self, pm_arena *arena) {
  run r = {.walker = {.chain = self->chain, .long_worms = self->long_worms}};
  r.walker.state = pm_carve(arena, 1, self->chain->state_bytes);
  r.walker.scratch = pm_carve(arena, 1, self->chain->scratch_bytes);
  r.pair = pm_carve(arena, self->chain->n, sizeof *r.pair);
  r.filled =
      pm_carve(arena, self->assignment == NULL ? 0 : self->assignment->rows, sizeof *r.filled);
  return r;
}

/* Writes the run's state as one draw. */
static void place(const runs *self, const run *r, const pm_batch *batch, int32_t lane) {
  if (batch->matching == NULL) return;
  const pm_assignment *const a = self->assignment;
  const pm_batch out = *batch; /* a copy, which the stores below cannot alias */
  const pm_pair *const end =
      r->pair + self->chain->list_pairs(self->chain->self, r->walker.state, r->pair);
  if (a == NULL) {
    for (const pm_pair *p = r->pair; p < end; p++) pm_place(&out, lane, p->row, p->column);
    return;
  }
  memset(r->filled, 0, (size_t)a->rows * sizeof *r->filled);
  for (const pm_pair *p = r->pair; p < end; p++)
    pm_add_partner(a, &out, lane, r->filled, p->row, p->column);
}

static void load_origin(const runs *self, pm_walker *w, pm_context *poll) {
  w->random = self->way_back;
  self->chain->load(w, self->origin, poll);
}

/* From the observed state to the first draw of its run. Places them all, if there is a batch. */
static void go_back(const runs *self, run *r, const pm_batch *batch, pm_context *poll) {
  load_origin(self, &r->walker, poll);
  for (int32_t lane = self->position; lane >= 0; lane--) {
    if (batch != NULL) place(self, r, batch, lane);
    if (lane > 0) pm_run_rounds_back(&r->walker, self->spacing, poll);
  }
}

static void draw(const void *data, const pm_batch *batch) {
  const runs *const self = data;
  run r = carve(self, PM_ARENA(batch->scratch));
  pm_walker *const w = &r.walker;
  int32_t lane = 0;
  if (self->root != NULL && batch->first == 0) {
    go_back(self, &r, batch, batch->poll);
    lane = self->position + 1;
  }
  if (self->root != NULL) load_origin(self, w, batch->poll); /* which also readies the scratch */
  for (const int32_t begin = lane; lane < batch->count; lane++) {
    const bool first = lane % self->length == 0;
    if (first || lane == begin) w->random = (pm_random){pm_next(batch->random + lane)};
    if (first && self->root != NULL) memcpy(w->state, self->root, self->chain->state_bytes);
    else if (first) self->chain->start(w, batch->poll);
    pm_run_rounds(w, first ? self->burn_in : self->spacing, batch->poll);
    place(self, &r, batch, lane);
  }
}

static pm_status find_root(pm_context *ctx, const pm_settings *settings, size_t bytes, runs *self) {
  char *memory;
  PM_NEW(ctx, memory, bytes);
  run r = carve(self, PM_ARENA(memory));
  self->origin = *settings->origin;
  self->position = settings->position;
  self->way_back = pm_stream(~settings->seed, (uint64_t)settings->block);
  go_back(self, &r, NULL, ctx);
  pm_run_rounds_back(&r.walker, self->burn_in, ctx);
  self->root = r.walker.state;
  return PM_OK;
}

pm_status pm_build_worm(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings) {
  const pm_mixing *const mixing = &plan->mixing;
  pm_arena arena = {0};
  runs *self;
  PM_TRY(pm_need_chain(ctx, plan, settings));
  PM_NEW(ctx, self, 1);
  *self = (runs){.chain = &plan->chain,
                 .assignment = plan->survey.block->graph.assignment,
                 .long_worms = mixing->long_worms,
                 .burn_in = settings->steps > 0 ? 1 : BURN_IN * mixing->rounds,
                 .spacing = settings->spacing * mixing->rounds,
                 .length = settings->chain_length};
  const double rounds = (double)(self->burn_in + (self->length - 1) * self->spacing);
  carve(self, &arena);
  if (settings->origin != NULL) PM_TRY(find_root(ctx, settings, arena.used, self));
  plan->sampler =
      (pm_sampler){.self = self,
                   .draw = draw,
                   .work = (mixing->start_work + rounds * mixing->round_work) / self->length +
                           4.0 * plan->chain.n,
                   .scratch = arena.used,
                   .unweighted = true,
                   .disagree = mixing->disagree,
                   .trapped = mixing->trapped,
                   .lanes = self->length};
  return PM_OK;
}
