#include "exact/route.h"

#include "band/count.h"
#include "band/samplers.h"
#include "base/sort.h"
#include "exact/dense_whole.h"
#include "exact/dyadic.h"
#include "exact/glynn.h"
#include "exact/subsets.h"
#include "exact/sweep.h"
#include "exact/trellis.h"
#include "graph/levels.h"
#include "graph/order.h"

static const double MOST_WORK = 1e12; /* for a band or a sweep; the dense kernel's limit is on n */

static pm_cost staircase_cost(const pm_graph *g, pm_goal goal) {
  const double bits = g->n * log2(g->n + 1.0),
               work = goal == PM_FOR_DIGITS ? log2(bits) * pm_multiply_work(bits) / 4 : 0;
  return (pm_cost){PM_BY_STAIRCASE, 10.0 * g->n + work, 32.0 * g->n, true};
}

static pm_cost band_cost(const pm_graph *band, pm_goal goal) {
  const pm_graph g = pm_band_trim(band);
  pm_cost cost = {.route = PM_BY_BAND,
                  .work = pm_band_log_count_work(&g),
                  .bytes = pm_band_log_count_bytes(&g)};
  if (goal == PM_FOR_DIGITS) {
    cost.work = pm_band_count_work(&g);
    cost.bytes = pm_band_count_bytes(&g);
  } else if (goal == PM_FOR_DRAWS) {
    cost.work *= 3;
    cost.bytes = pm_band_exact_bytes(&g);
  }
  cost.possible = cost.work <= MOST_WORK;
  return cost;
}

static pm_cost sweep_cost(const pm_program *p, pm_goal goal) {
  double per_move = (10 + 3.0 * p->words) * (p->widest > 2e6 ? 2 : 1),
         per_state = 60 + 20.0 * p->words;
  if (goal == PM_FOR_DIGITS) {
    const double limbs =
        (pm_permanent_bits(&p->graph) / 64 + 1) * (p->graph.weight == NULL ? 1 : 2);
    per_move += limbs * (p->graph.weight == NULL ? 0.3 : 1);
    per_state += 20 * limbs - 40;
  }
  pm_cost cost = {.route = PM_BY_SWEEP, .bytes = per_state * p->widest};
  if (goal >= PM_FOR_DRAWS) {
    per_move += 25 + (goal == PM_FOR_EDGES ? 2.0 * p->most_open : 0);
    cost.bytes += PM_TRELLIS_BYTES * p->moves + 200.0 * p->graph.n;
  }
  cost.work = per_move * p->moves + 100.0 * p->graph.n;
  cost.possible = cost.work <= MOST_WORK;
  return cost;
}

static pm_cost dense_cost(const pm_graph *g, pm_goal goal) {
  pm_cost cost = {PM_BY_DENSE, 1e5 + ldexp(g->n / 25.0, g->n - 1), 4e6,
                  g->n >= PM_DENSE_MIN && g->n <= PM_DENSE_MAX};
  if (goal == PM_FOR_DIGITS && cost.possible) cost.work = pm_dense_whole_work(g);
  if (goal < PM_FOR_DRAWS) return cost;
  return (pm_cost){PM_BY_DENSE, 1e5 + ldexp(goal == PM_FOR_EDGES ? 2 * g->n : g->n, g->n),
                   ldexp(8, g->n), cost.possible && g->n <= PM_SUBSETS_MAX};
}

static pm_cost better(const pm_context *ctx, pm_cost best, pm_cost other) {
  other.possible = other.possible && other.bytes <= ctx->budget;
  return other.possible > best.possible ||
                 (other.possible == best.possible && other.work <= best.work)
             ? other
             : best;
}

pm_cost pm_cheapest(const pm_context *ctx, const pm_survey *survey, pm_goal goal) {
  const pm_block *const block = survey->block;
  const pm_graph band = pm_band_of(block);
  pm_cost best = {.work = INFINITY, .bytes = INFINITY};
  if (block->nested != NULL) return better(ctx, best, staircase_cost(&block->graph, goal));
  if (block->graph.n >= PM_DENSE_MIN) best = better(ctx, best, dense_cost(&block->graph, goal));
  if (band.form == PM_BAND && goal != PM_FOR_EDGES)
    best = better(ctx, best, band_cost(&band, goal));
  return survey->program == NULL ? best : better(ctx, best, sweep_cost(survey->program, goal));
}

typedef enum { NARROW, BY_LAST, BY_FIRST, TRANSPOSED, WAYS } way;

/* `sparse` is `g` in that form, or its transpose. */
static pm_status find_order(pm_context *ctx, const pm_graph *g, const pm_graph *sparse, way w,
                            double effort, double limit, int32_t **order) {
  if (w == BY_LAST || w == BY_FIRST) return pm_interval_order(ctx, g, w == BY_FIRST, order);
  if (g->n < PM_DENSE_MIN) return pm_identity(ctx, g->n, order);
  return pm_narrow_order(ctx, sparse, effort / 2, limit / 30, order);
}

pm_status pm_find_program(pm_context *ctx, const pm_graph *g, double effort, double limit,
                          pm_program *out) {
  pm_graph side[2];
  int32_t *best;
  way best_way = NARROW;
  double least = INFINITY;
  PM_TRY(pm_as_sparse(ctx, g, side));
  PM_NEW(ctx, best, g->n);
  for (way w = NARROW; w < WAYS && least > 1e4 + 20.0 * side[0].start[g->n]; w++) {
    int32_t *order;
    if (g->form == PM_SPARSE && (w == BY_LAST || w == BY_FIRST)) continue;
    if (w == TRANSPOSED) PM_TRY(pm_transpose(ctx, side, side + 1, NULL));
    const uint64_t mark = pm_mark(ctx);
    PM_TRY(find_order(ctx, g, side + (w == TRANSPOSED), w, effort, limit, &order));
    PM_TRY(pm_compile(ctx, side + (w == TRANSPOSED), order, out));
    if (out->moves < 0.9 * least) {
      least = out->moves;
      best_way = w;
      for (int32_t k = 0; k < g->n; k++) best[k] = order[k];
    }
    pm_release(ctx, mark);
    if (g->form == PM_SPARSE && g->n > PM_LARGE_GRAPH && least > 1e30 * limit) break;
  }
  PM_TRY(pm_compile(ctx, side + (best_way == TRANSPOSED), best, out));
  out->transposed = best_way == TRANSPOSED;
  return PM_OK;
}

pm_status pm_survey_block(pm_context *ctx, const pm_block *block, pm_goal goal, double limit,
                          pm_survey *out) {
  const pm_graph band = pm_band_of(block);
  const double edges = pm_edge_count(&block->graph);
  *out = (pm_survey){.block = block};
  const pm_cost known = pm_cheapest(ctx, out, goal);
  const bool long_band = band.form == PM_BAND && band.n > 3.0 * band.s + 3.0 * band.t;
  if (known.possible && (known.work < 1e6 || known.route == PM_BY_STAIRCASE)) return PM_OK;
  if (long_band && (goal != PM_FOR_EDGES || (double)band.s + band.t > 64)) return PM_OK;
  /* With this many edges in each row, only ties on a grand scale could keep a sweep narrow. */
  if (edges > 1e6 && edges > 64.0 * band.n) return PM_OK;
  const double effort = fmin(fmin(2e8, limit / 500), known.possible ? known.work / 10 : INFINITY);
  const uint64_t mark = pm_mark(ctx);
  pm_program *program;
  PM_NEW(ctx, program, 1);
  PM_TRY(pm_find_program(ctx, &block->graph, effort, limit, program));
  if (program->moves > 1e7) PM_TRY(pm_sweep_measure(ctx, program));
  out->program = program;
  if (known.possible && pm_cheapest(ctx, out, goal).route != PM_BY_SWEEP &&
      program->moves > known.work) {
    pm_release(ctx, mark);
    out->program = NULL;
  }
  return PM_OK;
}
