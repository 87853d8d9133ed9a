#include "methods/loops.h"

#include "estimate/configuration.h"
#include "loop/lookahead.h"
#include "loop/tries.h"

/* Weighed tries cost far less than look-ahead, and vary little if every row has at most this many
 * places and may take this share of the columns. */
enum { FEW_PLACES = 2 };
static const double NEARLY_ALL = 0.95;

static bool wants_lookahead(const pm_loops *l) {
  const pm_table *const t = &l->table;
  int32_t places = 0, degree = l->people;
  for (int32_t v = 0; v < t->sides.vertices; v++)
    places = pm_max(places, t->sides.takes[v]), degree = pm_min(degree, t->degree[v]);
  return l->listed != NULL && places <= PM_MOST_LOOKED_AHEAD &&
         (places > FEW_PLACES || degree < NEARLY_ALL * l->people);
}

pm_status pm_build_loop_lookahead(pm_context *ctx, pm_block_plan *plan) {
  const pm_loops *const l = plan->survey.block->graph.loops;
  if (pm_has_optional(&l->table.sides)) return PM_TOO_LARGE;
  if (plan->lookahead.self == NULL)
    PM_TRY(wants_lookahead(l) ? pm_loop_lookahead(ctx, l, &plan->lookahead)
                              : pm_loop_tries(ctx, l, PM_WEIGHED, 0, &plan->lookahead));
  plan->sampler = plan->lookahead;
  return PM_OK;
}

pm_status pm_build_loop_rejection(pm_context *ctx, pm_block_plan *plan, pm_trying trying) {
  const pm_loops *const l = plan->survey.block->graph.loops;
  double log_count = 0;
  plan->sampler = (pm_sampler){.work = INFINITY, .lanes = 1};
  if (pm_has_optional(&l->table.sides)) return PM_OK;
  PM_TRY(pm_build_loop_lookahead(ctx, plan));
  PM_TRY(pm_rough_log_mean(ctx, plan->lookahead, &log_count));
  return pm_loop_tries(ctx, l, trying, log_count, &plan->sampler);
}

pm_status pm_bound_loop_block(pm_context *ctx, const pm_block_plan *plan, pm_bounds *out) {
  const pm_loops *const l = plan->survey.block->graph.loops;
  const uint64_t mark = pm_mark(ctx);
  int32_t *load;
  PM_NEW(ctx, load, l->table.sides.vertices);
  out->upper = pm_bound_table_above(ctx, &l->table);
  out->lower = pm_wide_log(pm_filling_weight(l, l->table.example, load));
  pm_release(ctx, mark);
  return PM_OK;
}
