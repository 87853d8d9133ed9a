/* The switch chain (Diaconis, Graham and Holmes 2001). A step picks two rows at random, possibly
 * the same, and swaps their columns if that is allowed; with weights, by Metropolis's rule. A
 * refused move counts as a step. Every draw is a chain of its own from one fixed matching. */
#include <math.h>

#include "methods/method.h"

typedef struct {
  pm_graph graph;
  pm_matching start; /* not filled for a band, whose diagonal is one */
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
  const pm_graph g = c->graph;
  int32_t *const column = batch->scratch;
  for (int32_t lane = 0; lane < batch->count; lane++) {
    pm_random random = batch->random[lane];
    for (int32_t i = 0; i < g.n; i++) column[i] = pm_label(c->start.column_of, i);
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
  return PM_OK;
}
