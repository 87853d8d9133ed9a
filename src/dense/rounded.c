#include "dense/rounded.h"

#include <float.h>

#include "base/threads.h"
#include "dense/glynn.h"

/* How much the entries' rounding errors are magnified, to measure their effect. */
static const double MAGNIFIED = 0x1p16;

/* Sums over terms. `sum` + `rest` is the total of each part, carried to twice the precision. */
typedef struct {
  double sum[2], rest[2], absolute, squares;
} terms;

typedef struct {
  pm_glynn glynn;
  pm_kernel kernel;
  terms *of_task;
} summation;

typedef struct {
  pm_kernel kernel;
  terms total;
} task_sum;

/* By Knuth's two-sum. */
static void accumulate(terms *total, int32_t part, double term, double rest) {
  const double sum = total->sum[part] + term, gain = sum - total->sum[part];
  total->rest[part] += (total->sum[part] - (sum - gain)) + (term - gain) + rest;
  total->sum[part] = sum;
}

static void add_sheet(void *self, const pm_glynn *g, const double *top, double sign) {
  task_sum *const own = self;
  pm_lane_terms sheet;
  own->kernel.rounded(g, top, &sheet);
  for (int32_t lane = 0; lane < PM_TERM_LANES; lane++) {
    const double both = sign * pm_pattern_sign(lane);
    for (int32_t part = 0; part < g->matrix.parts; part++)
      accumulate(&own->total, part, both * sheet.sum[part][lane], both * sheet.rest[part][lane]);
    own->total.absolute += sheet.absolute[lane];
    own->total.squares += sheet.squares[lane];
  }
}

static void sum_task(void *data, int64_t task, int32_t worker, pm_context *poll) {
  const summation *const s = data;
  task_sum own = {.kernel = s->kernel};
  (void)worker;
  pm_glynn_task(&s->glynn, task, add_sheet, &own, poll);
  s->of_task[task] = own.total;
}

static pm_status sum_terms(pm_context *ctx, const pm_square *a, terms *out) {
  const uint64_t mark = pm_mark(ctx);
  summation s = {.kernel = pm_best_kernel(ctx)};
  double seconds = 0;
  PM_TRY(pm_glynn_tables(ctx, a, &s.glynn));
  PM_NEW(ctx, s.of_task, s.glynn.tasks);
  pm_run_tasks(ctx, ctx->threads, s.glynn.tasks, sum_task, &s, &seconds);
  *out = (terms){0};
  for (const terms *own = s.of_task; own < s.of_task + s.glynn.tasks; own++) {
    for (int32_t part = 0; part < a->parts; part++)
      accumulate(out, part, own->sum[part], own->rest[part]);
    out->absolute += own->absolute;
    out->squares += own->squares;
  }
  for (int32_t part = 0; part < a->parts; part++) out->sum[part] += out->rest[part];
  pm_release(ctx, mark);
  return PM_OK;
}

/* On this grid every column sum is exact, since all are below 2, and only the products round. */
static double on_grid(double x) { return copysign(fabs(x) + 1 - 1, x); }

/* Sums again with the entries' errors magnified, and takes `drift` down to what that shows. */
static pm_status measure_drift(pm_context *ctx, pm_square *a, const double *lost,
                               const terms *first, double *drift) {
  terms again;
  for (int32_t k = 0; k < pm_square_size(a); k++)
    a->entry[k] = on_grid(a->entry[k] + MAGNIFIED * lost[k]);
  PM_TRY(sum_terms(ctx, a, &again));
  const double moved = hypot(again.sum[0] - first->sum[0], again.sum[1] - first->sum[1]);
  *drift = fmin(*drift, (2 * moved + *drift) / MAGNIFIED);
  return PM_OK;
}

pm_status pm_rounded_permanent(pm_context *ctx, pm_square *a, const pm_factors *factors,
                               pm_wide *value, double *error) {
  bool signs = a->parts == 2;
  double *lost = NULL;
  terms t;
  for (int32_t k = 0; k < pm_square_size(a); k++) signs |= a->entry[k] < 0;
  if (signs) PM_NEW(ctx, lost, pm_square_size(a));
  const pm_wide ratio = pm_apply_factors(a, factors, lost);
  for (int32_t k = 0; k < pm_square_size(a); k++) {
    if (signs) lost[k] += a->entry[k] - on_grid(a->entry[k]);
    a->entry[k] = on_grid(a->entry[k]);
  }
  PM_TRY(sum_terms(ctx, a, &t));
  /* The products' errors add up like a random walk. With signs, the errors of the entries can
   * matter as much, and they do not average out. */
  const double size = hypot(t.sum[0], t.sum[1]), allowed = PM_ACCURACY * size;
  const double walk = 4 * DBL_EPSILON * sqrt(a->n * a->parts * t.squares);
  double drift = signs ? 4.0 * a->n * DBL_EPSILON * t.absolute : 0;
  if (signs && walk + drift > allowed && walk + drift / MAGNIFIED < allowed)
    PM_TRY(measure_drift(ctx, a, lost, &t, &drift));
  *error = size > 0 ? (walk + drift) / size : INFINITY;
  for (int32_t part = 0; part < a->parts; part++)
    value[part] = pm_wide_mul(pm_widen(ldexp(t.sum[part], 1 - a->n)), ratio);
  pm_free(ctx, lost);
  return PM_OK;
}

pm_status pm_dense_count(pm_context *ctx, const pm_graph *g, const double *values, pm_wide *value,
                         double *error) {
  const uint64_t mark = pm_mark(ctx);
  pm_square a;
  pm_factors factors;
  PM_TRY(pm_square_of(ctx, g, values, &a));
  PM_TRY(pm_find_factors(ctx, g, &a, &factors));
  PM_TRY(pm_rounded_permanent(ctx, &a, &factors, value, error));
  pm_release(ctx, mark);
  return PM_OK;
}
