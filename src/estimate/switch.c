#include "estimate/switch.h"

#include <math.h>

typedef struct {
  const pm_blocks *blocks;
  int64_t steps;
} chain;

/* Negative if the column is outside the row's interval. */
static int32_t slack(const pm_graph *g, int32_t row, int32_t column) {
  return (column - pm_first(g, row)) | (pm_last(g, row) - column);
}

static bool accepted(const pm_graph *g, pm_random *random, int32_t i, int32_t k,
                     const int32_t *column) {
  if (g->form != PM_SPARSE) return (slack(g, i, column[k]) | slack(g, k, column[i])) >= 0;
  if (pm_find(g, i, column[k]) < 0 || pm_find(g, k, column[i]) < 0) return false;
  if (g->weight == NULL) return true;
  const double gain = log(pm_entry(g, i, column[k])) - log(pm_entry(g, i, column[i])) +
                      log(pm_entry(g, k, column[i])) - log(pm_entry(g, k, column[k]));
  return pm_uniform(random) < exp(gain);
}

static void draw(const void *self, const pm_batch *batch) {
  const chain *const c = self;
  const pm_graph g = c->blocks->graph;
  int32_t *const column = batch->scratch;
  for (int32_t lane = 0; lane < batch->count; lane++) {
    pm_random random = batch->random[lane];
    for (int32_t i = 0; i < g.n; i++) column[i] = pm_label(c->blocks->matching.column_of, i);
    for (int64_t step = 0; step < c->steps && g.n > 1; step++) {
      const int32_t i = pm_below(&random, g.n), k = pm_below(&random, g.n), held = column[i];
      if (step % 4096 == 0) pm_tick(batch->poll, 4e4);
      if (!accepted(&g, &random, i, k, column)) continue;
      column[i] = column[k];
      column[k] = held;
    }
    for (int32_t i = 0; i < g.n; i++) pm_place(batch, lane, i, column[i]);
  }
}

pm_status pm_switch_chain(pm_context *ctx, const pm_blocks *blocks, int64_t steps,
                          pm_sampler *out) {
  chain *c;
  PM_NEW(ctx, c, 1);
  *c = (chain){blocks, steps};
  *out = (pm_sampler){.self = c,
                      .draw = draw,
                      .work = 10.0 * (double)steps + blocks->graph.n,
                      .scratch = (size_t)blocks->graph.n * sizeof(int32_t),
                      .lanes = 1};
  return PM_OK;
}
