#include "curve/curve.h"

#include <math.h>
#include <string.h>

/* The last step of Newton's leaves an error of about a hundredth of these. */
static const double TOLERANCE = 1e-8, DRAW_TOLERANCE = 1e-2;

typedef struct {
  double *weight, *mass; /* of all rows */
  double *entering;      /* of one part: the weight that comes to be at risk at each step */
  int32_t *entrants;     /* and its rows */
  void *for_masses;
} state;

static state carve(const pm_curve *c, pm_arena *arena) {
  size_t most = 0;
  state s;
  for (int32_t k = 0; k < c->rows.parts; k++)
    if (c->part[k].problem.scratch > most) most = c->part[k].problem.scratch;
  s.weight = pm_carve(arena, c->rows.n, sizeof *s.weight);
  s.mass = pm_carve(arena, c->rows.n, sizeof *s.mass);
  s.entering = pm_carve(arena, c->rows.n, sizeof *s.entering);
  s.entrants = pm_carve(arena, c->rows.n, sizeof *s.entrants);
  s.for_masses = pm_carve(arena, (int64_t)most, 1);
  return s;
}

static pm_limits limits_of(const pm_rows *r, int32_t from, int32_t to) {
  bool lower = false, upper = false;
  for (int32_t i = from; i < to; i++) lower |= r->first[i] > from, upper |= r->last[i] < to - 1;
  return !upper ? PM_LOWER_LIMITS : lower ? PM_BOTH_LIMITS : PM_UPPER_LIMITS;
}

pm_status pm_plan_curve(pm_context *ctx, pm_rows rows, pm_curve *out) {
  pm_curve_part *part;
  pm_arena arena = {0};
  PM_NEW(ctx, part, rows.parts);
  for (int32_t k = 0, from = 0; k < rows.parts; from = rows.end[k++]) {
    part[k] = (pm_curve_part){
        .from = from, .n = rows.end[k] - from, .limits = limits_of(&rows, from, rows.end[k])};
    if (part[k].limits == PM_BOTH_LIMITS)
      PM_TRY(pm_make_mass_problem(ctx, part[k].n, rows.first + from, rows.last + from, from,
                                  &part[k].problem));
  }
  *out = (pm_curve){.rows = rows, .part = part};
  carve(out, &arena);
  out->scratch = arena.used;
  return PM_OK;
}

/* The scan starts at the end where the limits are. This gives the row that it comes to at a step,
 * and, less `from`, the step at which it comes to a row. */
static int32_t scanned(const pm_curve_part *p, int32_t step) {
  return p->from + (p->limits == PM_UPPER_LIMITS ? p->n - 1 - step : step);
}

/* Sets the masses, and returns what is left beyond the last value, if that is censored. Rows at
 * risk are counted as well as weighed, so that rounding cannot hide that none is left. */
static double product_limit(const pm_rows *r, const pm_curve_part *p, state s) {
  const int32_t *const limit = p->limits == PM_UPPER_LIMITS ? r->last : r->first;
  double left = 1, at_risk = 0;
  memset(s.entering, 0, (size_t)p->n * sizeof *s.entering);
  memset(s.entrants, 0, (size_t)p->n * sizeof *s.entrants);
  for (int32_t i = p->from; i < p->from + p->n; i++) {
    const int32_t step = scanned(p, limit[i] - p->from) - p->from;
    s.entering[step] += s.weight[i], s.entrants[step]++;
  }
  for (int32_t from = 0, to = 0, rows = 0; from < p->n; from = to) {
    double events = 0, leaving = 0;
    for (; to < p->n && r->y[scanned(p, to)] == r->y[scanned(p, from)]; to++) {
      at_risk += s.entering[to], rows += s.entrants[to] - 1;
      leaving += s.weight[scanned(p, to)];
      if (r->event[scanned(p, to)]) events += s.weight[scanned(p, to)];
    }
    if (rows == 0 || at_risk < leaving) at_risk = leaving;
    for (int32_t k = from, i = 0; k < to; k++)
      i = scanned(p, k), s.mass[i] = r->event[i] * left * s.weight[i] / at_risk;
    left *= (at_risk - events) / at_risk;
    at_risk -= leaving;
  }
  return left;
}

/* `s.mass` has a first guess. Returns whether every part has its estimate. */
static bool find_cdf(const pm_curve *c, state s, double tolerance, double *cdf, pm_context *poll) {
  bool all = true;
  for (const pm_curve_part *p = c->part; p < c->part + c->rows.parts; p++) {
    const bool both = p->limits == PM_BOTH_LIMITS;
    const bool found = !both || pm_find_masses(&p->problem, s.weight + p->from, tolerance,
                                               s.mass + p->from, s.for_masses, poll);
    const double beyond = both ? 0 : product_limit(&c->rows, p, s);
    double sum = 0;
    for (int32_t i = p->from; i < p->from + p->n; i++) cdf[i] = sum += s.mass[i];
    for (int32_t i = p->from; i < p->from + p->n; i++)
      cdf[i] = found ? cdf[i] / (sum + beyond) : NAN;
    all &= found;
    pm_tick(poll, 30.0 * p->n);
  }
  return all;
}

pm_status pm_find_curve(pm_context *ctx, const pm_curve *c, double *mass, double *cdf) {
  char *scratch;
  PM_NEW(ctx, scratch, c->scratch);
  state s = carve(c, PM_ARENA(scratch));
  s.mass = mass;
  for (int32_t i = 0; i < c->rows.n; i++) s.weight[i] = s.mass[i] = 1;
  const bool found = find_cdf(c, s, TOLERANCE, cdf, ctx);
  pm_free(ctx, scratch);
  return found ? PM_OK : PM_INACCURATE;
}

static void draw(const void *self, pm_random *random, double *out, void *scratch,
                 pm_context *poll) {
  const pm_curve *const c = self;
  const state s = carve(c, PM_ARENA(scratch));
  for (int32_t i = 0; i < c->rows.n; i++) {
    s.weight[i] = 1e-9 - log1p(-pm_uniform(random));
    s.mass[i] = c->mass[i] * s.weight[i];
  }
  find_cdf(c, s, DRAW_TOLERANCE, out, poll);
}

pm_replicator pm_curve_bootstrap(const pm_curve *c) {
  return (pm_replicator){.self = c, .draw = draw, .width = c->rows.n, .scratch = c->scratch};
}
