#include "assign/balance.h"

static const double LEAST_LOG = -300, MOST_LOG = 100;
/* Weights are first raised to a power that leaves their logs within this range. */
static const double EASY_RANGE = 12;
/* The places by which all vertices together may be off. Under 1/2, no cut lacks a whole edge. */
static const double CLOSE = 0.2, SOUND = 0.5, CLOSE_A_PLACE = 1e-4;
/* The edges that a stage may visit: in any case, and for each edge. */
static const double STAGE_VISITS = 3e7, VISITS_AN_EDGE = 300;
enum { PASSES_A_REFRESH = 20, NEWTON_STEPS = 20 };

typedef struct {
  pm_balance *b;
  double *log_edge, *log_alone, *potential;
  double power;
  bool cut;
} scaler;

/* From the logs, which mends what rounding and the cuts have done. */
static void refresh(pm_context *ctx, scaler *s) {
  const pm_assignment *const a = s->b->graph;
  s->cut = false;
  s->b->log_factor = 0;
  for (int32_t e = 0; e < a->edges; e++, pm_tick(ctx, 20)) {
    const double x =
        s->power * s->log_edge[e] + s->potential[a->row[e]] + s->potential[pm_column_vertex(a, e)];
    s->b->edge[e] = exp(fmin(fmax(x, LEAST_LOG), MOST_LOG));
    s->b->log_factor += fmax(0, x - MOST_LOG); /* such an edge is in every likely assignment */
    s->cut |= x < LEAST_LOG || x > MOST_LOG;
  }
  for (int32_t v = 0; v < a->vertices; v++) {
    s->b->log_factor -= a->takes[v] * s->potential[v];
    if (!pm_is_optional(a, v)) continue;
    const double x = s->power * s->log_alone[v] + s->potential[v];
    s->b->alone[v] = exp(fmin(fmax(x, LEAST_LOG), MOST_LOG));
    s->cut |= x < LEAST_LOG || x > MOST_LOG;
  }
}

/* The places that a vertex would expect to use with its weights times `factor`; and the slope of
 * that against log(factor). Empty places are geometric in number, up to all of them. */
static double expect(const pm_balance *b, int32_t v, double factor, double *slope) {
  const pm_assignment *const a = b->graph;
  const double takes = a->takes[v], z = factor * b->alone[v], bend = 1 - 1 / takes;
  const bool past = z > 1 && takes > 1;
  double sum = past ? takes + takes * takes * log(z) : z / (1 - bend * z);
  *slope = past ? takes * takes : sum * (1 + bend * sum);
  for (int32_t k = a->first[v]; k < a->first[v + 1]; k++) {
    const double x = factor * b->edge[a->edge[k]];
    const bool odds = takes > 1 && a->takes[pm_other_end(a, a->edge[k], v)] > 1;
    const double rest = odds ? 1 / (1 + x) : 1;
    sum += x * rest;
    *slope += x * rest * rest;
  }
  return sum;
}

/* Returns how many places the vertex was off by. */
static double balance_vertex(const scaler *s, int32_t v) {
  const pm_assignment *const a = s->b->graph;
  const double takes = a->takes[v];
  double slope = 0, sum = expect(s->b, v, 1, &slope), factor = 1 / sum;
  const double off = fabs(sum - takes);
  double shift = 0, low = -50, high = 50;
  for (int32_t k = 0; takes > 1 && k < NEWTON_STEPS; k++) {
    if (k > 0) sum = expect(s->b, v, factor, &slope);
    *(sum < takes ? &low : &high) = shift;
    const double step = log(takes / sum) * sum / slope, reach = 1 + fabs(log(takes / sum));
    const double next = shift + fmin(fmax(step, -reach), reach);
    factor = exp(shift = next >= low && next <= high ? next : (low + high) / 2);
    if (fabs(step) < 0.05) break;
  }
  for (int32_t k = a->first[v]; k < a->first[v + 1]; k++) s->b->edge[a->edge[k]] *= factor;
  s->b->alone[v] *= factor;
  s->potential[v] += log(factor);
  return off;
}

static double run_stage(pm_context *ctx, scaler *s, double goal) {
  const pm_assignment *const a = s->b->graph;
  const double passes = VISITS_AN_EDGE + STAGE_VISITS / (a->edges + 1000.0);
  double off = INFINITY;
  for (int32_t pass = 0; pass < passes && off > goal; pass++) {
    if (pass % PASSES_A_REFRESH == 0 || pass == 2) refresh(ctx, s);
    off = 0;
    for (int32_t v = 0; v < a->vertices; pm_tick(ctx, 30 + 10.0 * pm_edges_at(a, v++)))
      off += balance_vertex(s, v);
  }
  return off;
}

/* Centres each row's logs, and returns the range of all that are left. */
static double take_logs(pm_context *ctx, const scaler *s, double *log_factor) {
  const pm_assignment *const a = s->b->graph;
  double range = 0;
  for (int32_t v = 0; v < a->vertices; v++) {
    const int32_t from = v < a->rows ? a->start[v] : 0, to = v < a->rows ? a->start[v + 1] : 0;
    const double centre = from < to ? pm_wide_log(pm_edge_weight(a, from)) : 0;
    for (int32_t e = from; e < to; e++, pm_tick(ctx, 20))
      range = fmax(range, fabs(s->log_edge[e] = pm_wide_log(pm_edge_weight(a, e)) - centre));
    if (pm_is_optional(a, v))
      range = fmax(range, fabs(s->log_alone[v] = pm_wide_log(a->alone[v]) - centre));
    *log_factor += a->takes[v] * centre;
  }
  return range;
}

pm_status pm_find_balance(pm_context *ctx, const pm_assignment *a, pm_balance *out) {
  scaler s = {.b = out};
  double centring = 0, off = 0;
  out->graph = a;
  PM_NEW(ctx, out->edge, a->edges);
  PM_NEW(ctx, out->alone, a->vertices);
  const uint64_t mark = pm_mark(ctx);
  PM_NEW(ctx, s.log_edge, a->edges);
  PM_NEW(ctx, s.log_alone, a->vertices);
  PM_NEW(ctx, s.potential, a->vertices);
  const double range = take_logs(ctx, &s, &centring);
  for (int32_t stage = (int32_t)ceil(log2(fmax(1, range / EASY_RANGE))); stage >= 0; stage--) {
    s.power = ldexp(1, -stage);
    for (int32_t v = 0; v < a->vertices; v++) s.potential[v] *= 2;
    off = run_stage(ctx, &s, fmin(CLOSE, stage > 0 ? CLOSE : CLOSE_A_PLACE * a->vertices));
  }
  refresh(ctx, &s);
  out->log_factor += centring;
  pm_release(ctx, mark);
  return isfinite(out->log_factor) && (!s.cut || off < SOUND) ? PM_OK : PM_INACCURATE;
}

/* Below, one assignment. Above, each row chooses as if it were the only one. */
pm_status pm_bound_assignments(pm_context *ctx, const pm_balance *b, double *lower, double *upper) {
  const pm_assignment *const a = b->graph;
  int32_t *edge, *load, count = 0;
  PM_NEW(ctx, edge, a->edges);
  PM_NEW(ctx, load, a->vertices);
  for (int32_t e = 0; e < a->edges; e++)
    if (a->example[e]) load[a->row[edge[count++] = e]]++, load[pm_column_vertex(a, e)]++;
  *lower = pm_log_assignment_weight(a, edge, count, load);
  *upper = b->log_factor;
  for (int32_t v = 0; v < a->vertices; v++) {
    double sum = b->alone[v], any_number = a->takes[v] * log(fmax(1, b->alone[v]));
    for (int32_t k = a->first[v]; v < a->rows && k < a->first[v + 1]; k++, pm_tick(ctx, 20)) {
      sum += b->edge[a->edge[k]];
      any_number += log1p(b->edge[a->edge[k]]);
    }
    *upper += v < a->rows ? fmin(a->takes[v] * log(sum), any_number) : any_number;
  }
  pm_free(ctx, edge);
  pm_free(ctx, load);
  return PM_OK;
}
