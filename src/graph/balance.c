#include "graph/balance.h"

#include <string.h>

#include "graph/laplacian.h"

static const double LEAST_LOG = -300, MOST_LOG = 100;
/* Weights are first raised to a power that leaves their logs within this range. */
static const double EASY_RANGE = 12;
/* The places by which all vertices together may be off. Under SOUND, no cut lacks a whole edge.
 * CLOSE is the goal. A small error still adds up to a hill round a long cycle, which would stop a
 * worm, so the last stage goes on to FINE if that takes no more than a share of its budget. */
static const double SOUND = 0.5, CLOSE = 0.2, FINE = 1e-4, FINE_SHARE = 0.2;
/* The budget of a stage: in any case, and for each edge. While weights are cut and the scaling is
 * not sound, the answer itself is at stake, and a stage may overdraw this many budgets. */
static const double STAGE_WORK = 3e8, WORK_AN_EDGE = 3000, OVERDRAFT = 10;
/* A round of Sinkhorn's passes that leaves more than this share of the error calls for Newton. */
static const double SLOW_ROUND = 0.1;
/* Terms of a geometric law whose logs span less than this would cancel in its closed form. */
static const double NEARLY_UNIFORM = 1e-3;
enum { PASSES_A_ROUND = 10, VERTEX_STEPS = 20, MOST_HALVINGS = 12 };

typedef struct {
  pm_balance *b;
  double *log_edge, *log_alone, *potential;
  double power;   /* to which the weights are raised in this stage */
  double budget;  /* the work that this stage has left */
  double damping; /* of Newton's steps, as in Levenberg and Marquardt's method */
  bool cut;
} scaler;

/* From the logs, which mends what rounding and the cuts have done. */
static void refresh(pm_context *ctx, scaler *s) {
  const pm_assignment *const a = s->b->graph;
  s->cut = false;
  s->b->log_factor = 0;
  s->budget -= 10.0 * a->edges;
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
    /* Such a vertex has its least load in every likely assignment. */
    if (pm_has_least(a, v)) s->b->log_factor += pm_most_empty(a, v) * fmax(0, x - MOST_LOG);
    s->cut |= x < LEAST_LOG || x > MOST_LOG;
  }
}

/* The number of times that an edge is expected to be used, if its scaled weight is x; and the slope
 * of that against log(x). */
static double expect_edge(const pm_assignment *a, int32_t e, int32_t v, double x, double *slope) {
  const bool odds = a->takes[v] > 1 && a->takes[pm_other_end(a, e, v)] > 1;
  const double rest = odds ? 1 / (1 + x) : 1;
  *slope = x * rest * rest;
  return x * rest;
}

/* The mean of a geometric law of ratio z on 0, ..., `most`; `slope` gets its variance. The law is
 * mirrored so that the ratio is at most 1, and near 1 it is taken as a tilted uniform law. */
static double expect_truncated(double most, double z, double *slope) {
  const double count = most + 1, fall = fabs(log(z));
  if (count * fall < NEARLY_UNIFORM) {
    *slope = most * (most + 2) / 12;
    return most / 2 + *slope * log(z);
  }
  const double endless = 1 / expm1(fall), cut = count / expm1(count * fall);
  *slope = endless * (1 + endless) - cut * (count + cut);
  return z < 1 ? endless - cut : most - endless + cut;
}

/* As expect_edge(), for a vertex's empty places of scaled weight z, which are geometric in number.
 * They reach all its places as z reaches 1. With a least load they only approach the most that it
 * allows, as z grows without bound. */
static double expect_empty(const pm_assignment *a, int32_t v, double z, double *slope) {
  if (pm_has_least(a, v)) return expect_truncated(pm_most_empty(a, v), z, slope);
  const double takes = a->takes[v], bend = 1 - 1 / takes;
  const bool past = z > 1 && takes > 1;
  const double sum = past ? takes + takes * takes * log(z) : z / (1 - bend * z);
  *slope = past ? takes * takes : sum * (1 + bend * sum);
  return sum;
}

/* The same for all of a vertex's places, with its weights times `factor`. */
static double expect(const pm_balance *b, int32_t v, double factor, double *slope) {
  const pm_assignment *const a = b->graph;
  double own = 0, slopes = 0, sum = expect_empty(a, v, factor * b->alone[v], &slopes);
  for (int32_t k = a->first[v]; k < a->first[v + 1]; k++) {
    sum += expect_edge(a, a->edge[k], v, factor * b->edge[a->edge[k]], &own);
    slopes += own;
  }
  *slope = slopes;
  return sum;
}

double pm_balanced_chance(const pm_balance *b, int32_t e) {
  double slope = 0;
  return fmin(expect_edge(b->graph, e, b->graph->row[e], b->edge[e], &slope), 1);
}

/* Returns how many places the vertex was off by. */
static double balance_vertex(const scaler *s, int32_t v) {
  const pm_assignment *const a = s->b->graph;
  const double takes = a->takes[v];
  double slope = 0, sum = expect(s->b, v, 1, &slope), factor = 1 / sum;
  const double off = fabs(sum - takes);
  double shift = 0, low = -50, high = 50;
  for (int32_t k = 0; takes > 1 && k < VERTEX_STEPS; k++) {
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

static double sinkhorn_pass(pm_context *ctx, scaler *s) {
  const pm_assignment *const a = s->b->graph;
  double off = 0;
  for (int32_t v = 0; v < a->vertices; pm_tick(ctx, 30 + 10.0 * pm_edges_at(a, v++)))
    off += balance_vertex(s, v);
  s->budget -= 10.0 * a->edges + 30.0 * a->vertices;
  return off;
}

/* Sets each vertex's `shortfall`: its places, less those that it expects to fill or leave empty.
 * That is minus the gradient, so the returned product with `step` is how fast the function falls.
 */
static double find_shortfall(pm_context *ctx, scaler *s, const double *step, double *shortfall) {
  const pm_assignment *const a = s->b->graph;
  double fall = 0, slope = 0;
  refresh(ctx, s);
  for (int32_t v = 0; v < a->vertices; pm_tick(ctx, 5.0 * pm_edges_at(a, v++)))
    fall += step[v] * (shortfall[v] = a->takes[v] - expect(s->b, v, 1, &slope));
  s->budget -= 5.0 * a->edges + 30.0 * a->vertices;
  return fall;
}

/* Halves the step until it no longer overshoots far. `fall` is as above, before the step. */
static void search_line(pm_context *ctx, scaler *s, double *step, double fall, double *scratch) {
  const int32_t vertices = s->b->graph->vertices;
  for (int32_t v = 0; v < vertices; v++) s->potential[v] += step[v];
  int32_t halvings = 0;
  while (halvings < MOST_HALVINGS && find_shortfall(ctx, s, step, scratch) < -fall / 2) {
    halvings++;
    for (int32_t v = 0; v < vertices; v++)
      s->potential[v] -= halvings < MOST_HALVINGS ? (step[v] /= 2) : step[v];
    fall /= 2;
  }
  s->damping = fmax(1e-6, fmin(1, halvings == 0 ? s->damping / 4 : ldexp(s->damping, halvings)));
}

static pm_status newton_step(pm_context *ctx, scaler *s, double off, double overdraft) {
  const pm_assignment *const a = s->b->graph;
  const uint64_t mark = pm_mark(ctx);
  pm_laplacian hessian = {.graph = a};
  double *shortfall, *target, *step, fall = 0;
  double **const arrays[] = {&hessian.ground, &shortfall, &target, &step};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) PM_NEW(ctx, *arrays[k], a->vertices);
  PM_NEW(ctx, hessian.weight, a->edges);
  find_shortfall(ctx, s, step, shortfall);
  for (int32_t e = 0; e < a->edges; e++)
    expect_edge(a, e, a->row[e], s->b->edge[e], hessian.weight + e);
  for (int32_t v = 0; v < a->vertices; v++) {
    expect_empty(a, v, s->b->alone[v], hessian.ground + v);
    hessian.ground[v] += 1e-13 + s->damping * fmin(1, off / a->vertices);
  }
  memcpy(target, shortfall, (size_t)a->vertices * sizeof *target);
  s->budget += overdraft;
  PM_TRY(pm_solve_laplacian(ctx, &hessian, target, &s->budget, step));
  s->budget -= overdraft;
  for (int32_t v = 0; v < a->vertices; v++) fall += step[v] * shortfall[v];
  if (fall > 0 && isfinite(fall)) search_line(ctx, s, step, fall, target);
  pm_release(ctx, mark);
  return PM_OK;
}

/* Sets `off` to the places by which all vertices together are off at the end. */
static pm_status run_stage(pm_context *ctx, scaler *s, bool last, double most, double *off) {
  const double whole = fmin(most, STAGE_WORK + WORK_AN_EDGE * s->b->graph->edges);
  s->budget = whole;
  for (int32_t round = 0;; round++) {
    const double goal = last && s->budget > (1 - FINE_SHARE) * whole ? FINE : CLOSE;
    refresh(ctx, s);
    const double before = *off = sinkhorn_pass(ctx, s);
    /* The first pass may move far, and bring weights that were cut into play. */
    if (round == 0) continue;
    for (int32_t pass = 1; *off > goal && pass < PASSES_A_ROUND; pass++)
      *off = sinkhorn_pass(ctx, s);
    const double overdraft = s->cut && *off >= SOUND && most == INFINITY ? OVERDRAFT * whole : 0;
    if (*off <= goal || s->budget + overdraft < 0) return PM_OK;
    if (*off > SLOW_ROUND * before) PM_TRY(newton_step(ctx, s, *off, overdraft));
  }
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

pm_status pm_find_balance(pm_context *ctx, const pm_assignment *a, double work, pm_balance *out) {
  scaler s = {.b = out, .damping = 1e-3};
  double centring = 0, off = 0;
  out->graph = a;
  PM_NEW(ctx, out->edge, a->edges);
  PM_NEW(ctx, out->alone, a->vertices);
  const uint64_t mark = pm_mark(ctx);
  PM_NEW(ctx, s.log_edge, a->edges);
  PM_NEW(ctx, s.log_alone, a->vertices);
  PM_NEW(ctx, s.potential, a->vertices);
  const double range = take_logs(ctx, &s, &centring);
  const int32_t stages = 1 + (int32_t)ceil(log2(fmax(1, range / EASY_RANGE)));
  for (int32_t stage = stages - 1; stage >= 0; stage--) {
    s.power = ldexp(1, -stage);
    for (int32_t v = 0; v < a->vertices; v++) s.potential[v] *= 2;
    PM_TRY(run_stage(ctx, &s, stage == 0, work / stages, &off));
  }
  refresh(ctx, &s);
  out->log_factor += centring;
  pm_release(ctx, mark);
  out->unsound = s.cut && !(off < SOUND);
  return PM_OK;
}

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
    double sum = b->alone[v], any_number = pm_most_empty(a, v) * log(fmax(1, b->alone[v]));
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
