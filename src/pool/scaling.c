#include "pool/scaling.h"

/* Passes end when no log factor moves by more than CLOSE, or after this many or this much work. */
static const double CLOSE = 2e-3, MOST_WORK = 5e8;
enum { FEWEST_PASSES = 20, MOST_PASSES = 2000 };
/* A scaling is unsound if a person's sum is further than this factor from 1. */
static const double MOST_IMBALANCE = 4;
/* Smaller scaled weights are raised to this. No run is long enough to choose one either way. */
static const double FAINT = 1e-150;

static double log_sum(double a, double b) {
  return a == -INFINITY || b == -INFINITY ? fmax(a, b) : fmax(a, b) + log1p(exp(-fabs(a - b)));
}

static bool wants_pass(int32_t passes, double moved, double pass_work) {
  return moved > CLOSE && passes < MOST_PASSES &&
         (passes < FEWEST_PASSES || passes * pass_work < MOST_WORK);
}

/* b->weight has the logs of the weights, and `x` gets the logs of the factors. */
static void balance_listed(pm_context *ctx, const pm_pool_scaling *b, double *x) {
  const pm_assignment *const a = &b->pool->people;
  double moved = INFINITY;
  for (int32_t v = 0; v < a->vertices; v++) {
    double top = 2 * b->alone[v];
    for (int32_t k = a->first[v]; k < a->first[v + 1]; k++) top = fmax(top, b->weight[k]);
    x[v] = -(top + log(pm_edges_at(a, v))) / 2;
  }
  for (int32_t passes = 0; wants_pass(passes, moved, 20.0 * a->edges); passes++) {
    moved = 0;
    for (int32_t v = 0; v < a->vertices; pm_tick(ctx, 20 + 10.0 * pm_edges_at(a, v++))) {
      double top = b->alone[v];
      for (int32_t k = a->first[v]; k < a->first[v + 1]; k++)
        if (b->weight[k] + x[b->other[k]] > top) top = b->weight[k] + x[b->other[k]];
      double sum = exp(b->alone[v] - top);
      for (int32_t k = a->first[v]; k < a->first[v + 1]; k++)
        sum += exp(b->weight[k] + x[b->other[k]] - top);
      const double own = -top - log(sum);
      moved = fmax(moved, fabs(own - x[v]));
      x[v] = own;
    }
  }
}

static pm_status scale_listed(pm_context *ctx, pm_pool_scaling *b, double *x) {
  const pm_assignment *const a = &b->pool->people;
  int32_t *stack;
  PM_NEW(ctx, b->weight, 2.0 * a->edges);
  PM_NEW(ctx, b->other, 2.0 * a->edges);
  PM_NEW(ctx, b->alias, 2.0 * a->edges);
  PM_NEW(ctx, stack, a->vertices);
  for (int32_t v = 0; v < a->vertices; v++)
    for (int32_t k = a->first[v]; k < a->first[v + 1]; k++, pm_tick(ctx, 15)) {
      b->other[k] = pm_other_end(a, a->edge[k], v);
      b->weight[k] = a->weight == NULL ? 0 : pm_wide_log(a->weight[a->edge[k]]);
    }
  balance_listed(ctx, b, x);
  for (int32_t v = 0; v < a->vertices; v++) {
    const int32_t from = a->first[v];
    for (int32_t k = from; k < a->first[v + 1]; k++, pm_tick(ctx, 25))
      b->weight[k] = fmax(exp(b->weight[k] + (x[v] + x[b->other[k]])), FAINT);
    b->reach[v] = pm_fill_alias(b->weight + from, pm_edges_at(a, v), stack, b->alias + from);
  }
  pm_free(ctx, stack);
  b->work = a->edges > 1e5 ? 30 : 10;
  return PM_OK;
}

/* No pair lies within a team, so a whole team's factors can be set at once. */
static pm_status scale_teams(pm_context *ctx, pm_pool_scaling *b, double *x) {
  const pm_bars *const bars = b->pool->bars;
  const int32_t n = pm_people(b->pool);
  double *const sum = b->reach, moved = INFINITY; /* each team's factors, for now */
  PM_NEW(ctx, b->cumulative, n + 1.0);
  for (int32_t t = 0; t < bars->teams; t++) sum[t] = pm_team_size(bars, t) / sqrt(n);
  for (int32_t passes = 0; wants_pass(passes, moved, 60.0 * n); passes++) {
    double all = moved = 0;
    for (int32_t t = 0; t < bars->teams; t++) all += sum[t];
    for (int32_t t = 0; t < bars->teams; all += sum[t++]) {
      const double log_others = log(all = fmax(all - sum[t], FAINT));
      sum[t] = 0;
      for (int32_t k = bars->start[t]; k < bars->start[t + 1]; k++, pm_tick(ctx, 60)) {
        const int32_t v = bars->member[k];
        const double own = -log_sum(b->alone[v], log_others);
        moved = fmax(moved, fabs(own - x[v]));
        sum[t] += exp(x[v] = own);
      }
    }
  }
  for (int32_t k = 0; k < n; k++) b->cumulative[k + 1] = b->cumulative[k] + exp(x[bars->member[k]]);
  for (int32_t v = 0; v < n; v++) {
    const int32_t *const ends = bars->start + bars->team[v];
    const double others = b->cumulative[ends[0]] + (b->cumulative[n] - b->cumulative[ends[1]]);
    b->reach[v] = fmax(exp(x[v]) * others, FAINT);
  }
  b->work = 8 * log2(n);
  return PM_OK;
}

pm_status pm_scale_pool(pm_context *ctx, const pm_pool *pool, pm_pool_scaling *out) {
  const int32_t n = pm_people(pool);
  double *x;
  *out = (pm_pool_scaling){.pool = pool};
  PM_NEW(ctx, out->alone, n);
  PM_NEW(ctx, out->reach, n);
  PM_NEW(ctx, x, n);
  for (int32_t v = 0; v < n; v++) out->alone[v] = pm_wide_log(pool->people.alone[v]);
  PM_TRY((pool->listed ? scale_listed : scale_teams)(ctx, out, x));
  for (int32_t v = 0; v < n; v++, pm_tick(ctx, 30)) {
    out->alone[v] = out->alone[v] == -INFINITY ? 0 : fmax(exp(out->alone[v] + x[v]), FAINT);
    out->log_unscaling -= x[v];
    if (!(fabs(log(out->alone[v] + out->reach[v])) <= log(MOST_IMBALANCE))) out->unsound = true;
  }
  pm_free(ctx, x);
  return PM_OK;
}

int32_t pm_pick_unlisted(const pm_pool_scaling *b, int32_t v, pm_random *random) {
  const pm_bars *const bars = b->pool->bars;
  const double *const sums = b->cumulative;
  const int32_t *const ends = bars->start + bars->team[v];
  int32_t low = 0, count = pm_people(b->pool);
  double point = pm_uniform(random) * (sums[ends[0]] + (sums[count] - sums[ends[1]]));
  if (point >= sums[ends[0]]) point += sums[ends[1]] - sums[ends[0]];
  for (; count > 1; count -= count / 2) low += sums[low + count / 2] <= point ? count / 2 : 0;
  return pm_kept_apart(bars, v, bars->member[low]) ? PM_ALONE : bars->member[low];
}
