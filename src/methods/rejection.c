/* Exact draws by rejection against the bound of Huber and Law (SODA 2008).
 *
 * With entries a in [0, 1], the permanent is at most the product over the columns of h(sum) / e.
 * The bound nests: over a row's choices, a times the bound of what is left sums to no more than the
 * bound. So each row takes a column with that term's share of the bound, or else the try fails. A
 * try gives each matching with its weight over the first bound. */
#include <math.h>

#include "methods/loops.h"
#include "methods/method.h"
#include "methods/pools.h"
#include "methods/tables.h"

/* The pilot's tries, and the acceptance below which it loses interest in one. */
enum { TRIAL_TRIES = 128 };
static const double HOPELESS = 1e-15;
/* It ends after the first few if they show less acceptance than this, which no limit could afford.
 */
enum { FIRST_TRIES = 16 };
static const double FAINT = 1e-12;

typedef struct {
  pm_graph graph;
  /* For each edge, with r its column's sum over the later rows: */
  double *share;  /* e a / h(r) */
  double *shrink; /* h(r) / h(r + a) */
  bool may_fail;
} table;

/* Scales each column of `entry` to a largest entry of 1, and returns the log of the bound. */
static double bound_columns(const pm_graph *g, double *entry, double *top, double *sum) {
  double log_bound = 0;
  for (int32_t j = 0; j < g->n; j++) top[j] = sum[j] = 0;
  for (int32_t e = 0; e < g->start[g->n]; e++)
    top[g->column[e]] = fmax(top[g->column[e]], entry[e]);
  for (int32_t e = 0; e < g->start[g->n]; e++) sum[g->column[e]] += entry[e] /= top[g->column[e]];
  for (int32_t j = 0; j < g->n; j++) log_bound += log(top[j]) + log(pm_huber(sum[j])) - 1;
  return log_bound;
}

/* The bound depends on the rows' scale: the block's own or B's, whichever gives less. */
static pm_status fill_table(pm_context *ctx, const pm_scaling *b, table *t, double *log_bound) {
  const pm_graph *const g = &t->graph;
  const int32_t edges = g->start[g->n];
  double *top, *sum;
  PM_NEW(ctx, t->share, edges);
  PM_NEW(ctx, t->shrink, edges);
  PM_NEW(ctx, top, g->n);
  PM_NEW(ctx, sum, g->n);
  for (int32_t i = 0; i < g->n; i++)
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++) {
      t->share[e] = pm_scaled(b, i, e - g->start[i]);
      t->shrink[e] = pm_weight(g, e);
    }
  const double own = bound_columns(g, t->shrink, top, sum);
  const double scaled = bound_columns(g, t->share, top, sum) + pm_log_unscaling(b);
  const double *const entry = own < scaled ? t->shrink : t->share;
  *log_bound = fmin(own, scaled);
  for (int32_t j = 0; j < g->n; j++) sum[j] = 0, top[j] = pm_huber(0);
  for (int32_t e = edges - 1; e >= 0; e--) {
    const int32_t j = g->column[e];
    const double a = entry[e], later = top[j];
    t->share[e] = exp(1) * a / later;
    t->shrink[e] = later / (top[j] = pm_huber(sum[j] += a));
    pm_tick(ctx, 30);
  }
  pm_free(ctx, top);
  pm_free(ctx, sum);
  return PM_OK;
}

/* Returns 1 if the try is accepted, and 0 if not. A `weighted` try never fails by chance, and
 * returns the chance that it would have passed. */
static double try_once(const table *t, pm_random *random, void *scratch, bool weighted,
                       const pm_batch *batch, int32_t lane) {
  const pm_graph *const g = &t->graph;
  double *const is_free = scratch, *const sums = is_free + g->n, passes = 1;
  for (int32_t j = 0; j < g->n; j++) is_free[j] = 1;
  for (int32_t i = 0; i < g->n; i++) {
    const int32_t first = g->start[i], degree = g->start[i + 1] - first;
    double total = 0, shrink = 1;
    for (int32_t k = 0; k < degree; k++) {
      const double open = is_free[g->column[first + k]];
      sums[k] = total += open * t->share[first + k];
      shrink *= 1 - open * (1 - t->shrink[first + k]);
    }
    pm_tick(batch->poll, 10 + 2.0 * degree);
    if (weighted ? (passes *= total * shrink) < HOPELESS : pm_uniform(random) >= total * shrink)
      return 0;
    const int32_t column = g->column[first + pm_pick(random, sums, degree)];
    is_free[column] = 0;
    pm_place(batch, lane, i, column);
  }
  return passes;
}

static void draw(const void *self, const pm_batch *batch) {
  const table *const t = self;
  for (int32_t lane = 0; lane < batch->count; lane++)
    while (try_once(t, batch->random + lane, batch->scratch, false, batch, lane) == 0)
      if (t->may_fail) {
        batch->log_weight[lane] = -INFINITY;
        break;
      }
}

static pm_trying trying_of(const pm_settings *settings) {
  return settings->may_die ? PM_ONE_TRY : PM_UNTIL_PASSED;
}

static pm_status build_implicit(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings) {
  PM_TRY(pm_need_nested(ctx, plan));
  if (pm_better_listed(plan->survey.clues.nested))
    return pm_build_listed(ctx, pm_build_rejection, plan, settings);
  plan->sampler = pm_nested_sampler(plan->survey.clues.nested, trying_of(settings));
  return PM_OK;
}

pm_status pm_build_rejection(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings) {
  const pm_graph *const g = &plan->survey.block->graph;
  const double try_work = 20.0 * g->n + 1.5 * pm_edge_count(g);
  pm_random random = pm_stream(settings->seed, 0);
  double *scratch, log_bound = 0, acceptance = 0;
  table *t;
  if (g->form == PM_POOL) return pm_build_pool_rejection(ctx, plan, trying_of(settings));
  if (g->form == PM_LOOPS) return pm_build_loop_rejection(ctx, plan, trying_of(settings));
  if (g->form == PM_TABLE) return pm_build_table_rejection(ctx, plan, settings->may_die);
  if (g->form == PM_EXCLUSION) return build_implicit(ctx, plan, settings);
  plan->sampler = (pm_sampler){.work = INFINITY, .lanes = 1};
  if (TRIAL_TRIES * try_work > settings->pilot.usual) return PM_OK;
  PM_TRY(pm_need_scaling(ctx, plan));
  PM_NEW(ctx, t, 1);
  PM_NEW(ctx, scratch, 2.0 * g->n);
  t->may_fail = settings->may_die;
  PM_TRY(pm_as_sparse(ctx, &plan->scaling->graph, &t->graph));
  PM_TRY(fill_table(ctx, plan->scaling, t, &log_bound));
  for (int32_t k = 0; k < TRIAL_TRIES && (k != FIRST_TRIES || acceptance > FAINT); k++)
    acceptance += try_once(t, &random, scratch, true, &(pm_batch){.poll = ctx}, 0) / TRIAL_TRIES;
  plan->sampler = (pm_sampler){.self = t,
                               .draw = draw,
                               .log_factor = t->may_fail ? log_bound : 0,
                               .log_acceptance = log(acceptance),
                               .work = t->may_fail ? try_work : try_work / acceptance,
                               .scratch = 2 * (size_t)g->n * sizeof *scratch,
                               .unweighted = !t->may_fail,
                               .lanes = 1};
  return PM_OK;
}
