#include "exact/route.h"

#include "band/count.h"
#include "band/samplers.h"
#include "dense/glynn.h"
#include "dense/subsets.h"
#include "dense/whole.h"
#include "exact/assigned.h"
#include "exact/trellis.h"
#include "full/groups.h"
#include "full/rooks.h"
#include "graph/dyadic.h"

/* Draws by rejection do not need the count, so it is worth this much less of a wait. */
static const double COUNT_CHARGE = 30;
/* The work of a draw for each row, past which a chain would be far quicker. */
static const double SLOW_DRAW = 3000;

static pm_cost staircase_cost(const pm_graph *g, pm_goal goal) {
  const double bits = g->n * log2(g->n + 1.0),
               work = goal == PM_FOR_DIGITS ? log2(bits) * pm_multiply_work(bits) / 4 : 0;
  return (pm_cost){PM_BY_STAIRCASE, true, 10.0 * g->n + work, 32.0 * g->n, 4.0 * g->n};
}

static pm_cost band_cost(const pm_graph *band, pm_goal goal) {
  const pm_graph g = pm_band_trim(band);
  pm_cost cost = {.route = PM_BY_BAND,
                  .possible = true,
                  .work = pm_band_log_count_work(&g),
                  .bytes = pm_band_log_count_bytes(&g),
                  .each = 4.0 * g.n};
  if (goal == PM_FOR_DIGITS) {
    cost.work = pm_band_count_work(&g);
    cost.bytes = pm_band_count_bytes(&g);
  } else if (goal == PM_FOR_DRAWS) {
    cost.work *= 3;
    cost.bytes = pm_band_exact_bytes(&g);
  }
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
  pm_cost cost = {.route = PM_BY_SWEEP,
                  .possible = true,
                  .bytes = per_state * p->widest,
                  .each = 10.0 * p->graph.n};
  if (goal >= PM_FOR_DRAWS) {
    per_move += 25 + (goal == PM_FOR_EDGES ? 2.0 * p->most_open : 0);
    cost.bytes += PM_TRELLIS_BYTES * p->moves + 200.0 * p->graph.n;
  }
  cost.work = per_move * p->moves + 100.0 * p->graph.n;
  return cost;
}

static pm_cost dense_cost(const pm_graph *g, pm_goal goal) {
  pm_cost cost = {PM_BY_DENSE, g->n >= PM_DENSE_MIN && g->n <= PM_DENSE_MAX,
                  1e5 + ldexp(g->n / 25.0, g->n - 1), 4e6, 0};
  if (goal == PM_FOR_DIGITS && cost.possible) cost.work = pm_dense_whole_work(g);
  if (goal < PM_FOR_DRAWS) return cost;
  return (pm_cost){PM_BY_DENSE, cost.possible && g->n <= PM_SUBSETS_MAX,
                   1e5 + ldexp(goal == PM_FOR_EDGES ? 2 * g->n : g->n, g->n), ldexp(8, g->n),
                   2.0 * g->n * g->n};
}

static pm_cost plane_cost(const pm_plane *p, pm_goal goal) {
  const double edges = p->graph.start[p->graph.n];
  pm_cost cost = {PM_BY_PLANE, true, 1e4 + 600 * edges, 200 * edges, 2 * p->moves};
  if (goal == PM_FOR_COUNT) {
    cost.work += pm_plane_count_work(p, PM_ACCURACY);
  } else if (goal == PM_FOR_DIGITS) {
    cost.work += (2 + pm_permanent_bits(&p->graph) / 61) * (2e4 + 100 * p->moves + 20 * edges);
    cost.bytes += 24 * p->moves;
  } else if (goal == PM_FOR_DRAWS) {
    cost.work += 350 * p->moves;
    cost.bytes += 90 * p->moves;
  } else {
    cost.work += 4000 * p->moves;
    cost.bytes += 350 * p->moves + 300 * edges;
  }
  return cost;
}

static pm_cost rooks_cost(const pm_board *b, pm_goal goal) {
  pm_cost cost = {.route = PM_BY_ROOKS, .possible = true};
  pm_rooks_cost(b, goal == PM_FOR_DIGITS, goal == PM_FOR_EDGES, &cost.work, &cost.bytes);
  return cost;
}

static pm_cost groups_cost(const pm_board *b, pm_goal goal) {
  const pm_groups_cost cost = pm_cost_of_groups(b);
  return (pm_cost){PM_BY_GROUPS, true, goal == PM_FOR_EDGES ? cost.edges : cost.count, cost.bytes,
                   cost.draw};
}

/* Lists the routes that reach the goal by themselves, and returns their number. */
static int32_t list_routes(const pm_survey *s, pm_goal goal, pm_cost *cost) {
  const pm_graph *const g = &s->block->graph, band = pm_band_of(s->block);
  int32_t count = 0;
  if (s->block->nested != NULL) {
    cost[0] = staircase_cost(g, goal);
    return 1;
  }
  if (s->square != NULL && goal < PM_FOR_DRAWS) cost[count++] = dense_cost(s->square, goal);
  if (g->form == PM_ASSIGNMENT) return count + pm_assignment_routes(s, goal, cost + count);
  if (g->n >= PM_DENSE_MIN) cost[count++] = dense_cost(g, goal);
  if (band.form == PM_BAND && goal != PM_FOR_EDGES) cost[count++] = band_cost(&band, goal);
  if (s->plane != NULL) cost[count++] = plane_cost(s->plane, goal);
  if (s->board != NULL && goal != PM_FOR_DRAWS) cost[count++] = rooks_cost(s->board, goal);
  if (s->board != NULL && s->board->rectangles == s->board->parts && goal != PM_FOR_DIGITS)
    cost[count++] = groups_cost(s->board, goal);
  if (s->program != NULL) cost[count++] = sweep_cost(s->program, goal);
  else if (s->hopeless_work > 0)
    cost[count++] = (pm_cost){.route = PM_BY_SWEEP, .work = s->hopeless_work};
  return count;
}

static pm_cost best_of(const pm_context *ctx, const pm_demand *d, pm_goal goal, pm_cost *cost,
                       int32_t count, int32_t n) {
  const double draws = goal == PM_FOR_DRAWS ? d->draws : 0;
  const bool forced = d->only != PM_BY_ANY && (goal == d->goal || d->goal == PM_FOR_COUNT);
  pm_cost best = {.work = INFINITY, .bytes = INFINITY};
  double least = INFINITY;
  for (pm_cost *c = cost; c < cost + count; c++) {
    if (forced && d->only != c->route) continue;
    const double in_all = c->work + (draws > 0 ? draws * c->each : 0);
    if (draws > 0) c->work += draws * fmax(0, c->each - SLOW_DRAW * n);
    c->possible =
        c->possible && c->bytes <= ctx->budget &&
        (c->work <= PM_MOST_WORK || c->route == PM_BY_DENSE || c->route == PM_BY_STAIRCASE);
    if (c->possible == best.possible ? in_all <= least : c->possible) best = *c, least = in_all;
  }
  return best;
}

double pm_count_charge(const pm_context *ctx, const pm_survey *survey) {
  pm_cost cost[PM_BY_ANY];
  const int32_t count = list_routes(survey, PM_FOR_COUNT, cost);
  const pm_cost best = best_of(ctx, &survey->demand, PM_FOR_COUNT, cost, count, 0);
  if (!best.possible) return INFINITY;
  return fmax(best.work, fmin(COUNT_CHARGE * best.work, PM_MOST_WORK / 2));
}

pm_cost pm_cheapest(const pm_context *ctx, const pm_survey *survey, pm_goal goal) {
  const int32_t n = survey->block->graph.n;
  pm_cost cost[PM_BY_ANY];
  int32_t count = list_routes(survey, goal, cost);
  if (goal == PM_FOR_DRAWS && survey->nested != NULL)
    cost[count++] = (pm_cost){PM_BY_REJECTION, true, pm_count_charge(ctx, survey), 32.0 * n,
                              pm_nested_sampler(survey->nested, PM_UNTIL_PASSED).work};
  return best_of(ctx, &survey->demand, goal, cost, count, n);
}
