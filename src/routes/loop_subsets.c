/* Up to about 20 people with one partner each under a rule on loops, by loop/subsets.h. */
#include "loop/subsets.h"
#include "loop/write.h"
#include "routes/table.h"

typedef struct {
  const pm_loops *loops;
  const pm_loop_table *table;
} drawing;

static pm_status find(pm_context *ctx, const pm_block *block, pm_demand demand, pm_cost to_beat,
                      const void **self) {
  (void)ctx, (void)demand, (void)to_beat;
  if (pm_loop_sets(block->graph.loops) > 0) *self = block->graph.loops;
  return PM_OK;
}

static pm_cost cost(const void *self, pm_goal goal) {
  const double n = ((const pm_loops *)self)->paths, sets = pm_loop_sets(self);
  const double tables = goal == PM_FOR_EDGES ? 2 : 1;
  return (pm_cost){true, tables * tables * sets * n * n / 3, tables * sets * (4 * n + 12) + 1e3,
                   .each = 15 * n * n};
}

static pm_status digits(pm_context *ctx, const void *self, mpz_ptr out, int64_t *shift) {
  const uint64_t mark = pm_mark(ctx);
  const pm_loop_table *t;
  (void)shift;
  PM_TRY(pm_fill_loop_table(ctx, self, &t));
  pm_integer_set(out, pm_loop_count(t));
  pm_release(ctx, mark);
  return PM_OK;
}

static pm_status count(pm_context *ctx, const void *self, pm_wide *out, double *error) {
  const pm_loop_table *t;
  (void)error;
  PM_TRY(pm_fill_loop_table(ctx, self, &t));
  *out = pm_widen((double)pm_loop_count(t));
  return PM_OK;
}

static pm_status edges(pm_context *ctx, const void *self, double *probability) {
  const pm_loop_table *t;
  PM_TRY(pm_fill_loop_table(ctx, self, &t));
  return pm_loop_edges(ctx, t, probability);
}

static void draw(const void *self, const pm_batch *batch) {
  const drawing *const d = self;
  for (int32_t lane = 0; batch->matching != NULL && lane < batch->count; lane++) {
    pm_draw_loops(d->table, batch->random + lane, batch->scratch);
    pm_place_filling(d->loops, batch->scratch, batch, lane);
  }
}

static pm_status sampler(pm_context *ctx, const void *self, pm_sampler *out) {
  drawing *d;
  PM_NEW(ctx, d, 1);
  d->loops = self;
  PM_TRY(pm_fill_loop_table(ctx, self, &d->table));
  *out = (pm_sampler){.self = d,
                      .draw = draw,
                      .log_factor = log((double)pm_loop_count(d->table)),
                      .work = cost(self, PM_FOR_DRAWS).each,
                      .scratch = (size_t)d->loops->paths * sizeof(int32_t),
                      .constant = true,
                      .lanes = 1};
  return PM_OK;
}

const pm_route pm_loop_subsets_route = {.name = "loop_subsets",
                                        .find = find,
                                        .cost = cost,
                                        .count = count,
                                        .digits = digits,
                                        .edges = edges,
                                        .sampler = sampler,
                                        .forms = 1 << PM_LOOPS};
