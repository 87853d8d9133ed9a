#include "driver/consistent.h"

#include "graph/laplacian.h"
#include "methods/pools.h"

/* A vertex's excess is the sum of its chances less its places. That excess was the control variate
 * of its empty places, whose error is thus nearly unrelated to it. So the empty places get only
 * this share of their weight, and the edges take up most of the excess. */
static const double EMPTY_SHARE = 0.25;
/* A weight is at most this many times the variance of a 0 or 1, so that rare entries move little.
 */
static const double MOST_INFLATION = 4;
/* The excess that may be left at a vertex; and the work of a step, in all and for each edge. */
static const double CLOSE = 1e-12, STEP_WORK = 1e6, WORK_AN_EDGE = 1000;
/* The system is nearly singular where no entry can take up an excess, and a rough solution would
 * then be far off everywhere. This much on the diagonal leaves such an excess where it is. */
static const double DAMPING = 1e-5;
enum { MOST_STEPS = 12 };

static void guess_assignment(const pm_balance *b, double *chance) {
  const pm_assignment *const a = b->graph;
  double *const empty = chance + a->edges;
  for (int32_t v = 0; v < a->vertices; v++) empty[v] = a->takes[v];
  for (int32_t e = 0; e < a->edges; e++) {
    chance[e] = pm_balanced_chance(b, e);
    empty[a->row[e]] -= chance[e];
    empty[pm_column_vertex(a, e)] -= chance[e];
  }
  for (int32_t v = 0; v < a->vertices; v++)
    empty[v] = fmin(fmax(empty[v], fmin(b->alone[v], 1)), pm_empty_limit(a, v));
}

static pm_status guess_square(pm_context *ctx, pm_block_plan *plan, double *chance) {
  const pm_graph *const g = &plan->survey.block->graph;
  if (plan->listed != NULL) plan = plan->listed;
  PM_TRY(pm_need_scaling(ctx, plan));
  for (int32_t i = 0; i < g->n; pm_tick(ctx, 5.0 * pm_degree(g, i++)))
    for (int32_t k = 0, degree = pm_degree(g, i); k < degree; k++)
      *chance++ = pm_scaled(plan->scaling, i, k);
  return PM_OK;
}

static pm_status guess_pool(pm_context *ctx, pm_block_plan *plan, double *chance) {
  const pm_assignment *const a = &plan->survey.block->graph.pool->people;
  PM_TRY(pm_need_pool_scaling(ctx, plan));
  for (int32_t k = 0; k < 2 * a->edges; k++)
    chance[a->edge[k]] = fmin(plan->pool_scaling->weight[k], 1);
  for (int32_t v = 0; v < a->vertices; v++) chance[a->edges + v] = plan->pool_scaling->alone[v];
  return PM_OK;
}

/* A table has no scaling, so a row's places are spread evenly, and any empty place gets a half. */
static void guess_table(const pm_table *t, double *chance) {
  for (int32_t i = 0; i < t->sides.rows; i++)
    for (int32_t k = 0; k < t->degree[i]; k++)
      *chance++ = fmin((double)t->sides.takes[i] / t->degree[i], 1);
  for (int32_t v = 0; v < t->sides.vertices; v++)
    *chance++ = pm_most_empty(&t->sides, v) > 0 ? 0.5 : 0;
}

/* The chances of the block's entries by its scaling. They are 0 on entry. */
static pm_status guess_chances(pm_context *ctx, pm_block_plan *plan, double *chance) {
  const pm_graph *const g = &plan->survey.block->graph;
  if (g->pool != NULL) return guess_pool(ctx, plan, chance);
  if (g->assignment == NULL) return guess_square(ctx, plan, chance);
  if (g->table != NULL) {
    guess_table(g->table, chance);
    return PM_OK;
  }
  if (!plan->on_padded) {
    PM_TRY(pm_need_balance(ctx, plan));
    guess_assignment(&plan->balance, chance);
    return PM_OK;
  }
  const pm_padding *const padding = &plan->survey.padded->form;
  double *square;
  PM_NEW(ctx, square, pm_edge_count(&padding->square.graph));
  PM_TRY(guess_square(ctx, plan->padded, square));
  pm_unpad_edges(ctx, padding, square, chance);
  pm_free(ctx, square);
  return PM_OK;
}

/* Sets each vertex's places less its chances, and returns the largest in size. */
static double find_shortfall(const pm_assignment *a, const double *chance, double *shortfall) {
  double most = 0;
  for (int32_t v = 0; v < a->vertices; v++) {
    shortfall[v] = a->takes[v] - chance[a->edges + v];
    for (int32_t k = a->first[v]; k < a->first[v + 1]; k++) shortfall[v] -= chance[a->edge[k]];
    most = fmax(most, fabs(shortfall[v]) / a->takes[v]);
  }
  return most;
}

/* How far a chance is from its nearest limit. An expected number of empty places has one above only
 * where there is a least load. */
static double leeway(const pm_assignment *a, const double *chance, int32_t k) {
  if (k >= a->edges && !pm_has_least(a, k - a->edges)) return chance[k];
  return fmin(chance[k], (k < a->edges ? 1 : pm_most_empty(a, k - a->edges)) - chance[k]);
}

static void move(const pm_assignment *a, double *chance, int32_t k, double step) {
  const double most = fmax(leeway(a, chance, k), 0) / 2;
  chance[k] += fmin(fmax(step, -most), most);
}

/* `weight` is the variance that each entry has in one draw. */
static pm_status restore_margins(pm_context *ctx, const pm_assignment *a, double *weight,
                                 double *chance) {
  const uint64_t mark = pm_mark(ctx);
  pm_laplacian system = {.graph = a, .weight = weight};
  double *const of_empty = weight + a->edges, *shortfall, *x;
  PM_NEW(ctx, system.ground, a->vertices);
  PM_NEW(ctx, shortfall, a->vertices);
  PM_NEW(ctx, x, a->vertices);
  for (int32_t v = 0; v < a->vertices; v++) of_empty[v] *= EMPTY_SHARE;
  for (int32_t step = 0; step < MOST_STEPS && find_shortfall(a, chance, shortfall) > CLOSE;
       step++) {
    double budget = STEP_WORK + WORK_AN_EDGE * a->edges;
    for (int32_t k = 0; k < a->edges + a->vertices; k++)
      weight[k] = fmin(weight[k], MOST_INFLATION * fmax(leeway(a, chance, k), 0));
    for (int32_t v = 0; v < a->vertices; v++) system.ground[v] = DAMPING + of_empty[v];
    PM_TRY(pm_solve_laplacian(ctx, &system, shortfall, &budget, x));
    for (int32_t e = 0; e < a->edges; e++, pm_tick(ctx, 10))
      move(a, chance, e, weight[e] * (x[a->row[e]] + x[pm_column_vertex(a, e)]));
    for (int32_t v = 0; v < a->vertices; v++) move(a, chance, a->edges + v, of_empty[v] * x[v]);
  }
  pm_release(ctx, mark);
  return PM_OK;
}

/* A scaling that is made here must outlive the call, so the arrays are freed one by one. */
pm_status pm_make_consistent(pm_context *ctx, const pm_edge_index *index, pm_block_plan *plan,
                             double draws, const double *variance, double *expected) {
  const pm_block *const block = plan->survey.block;
  const int32_t count = pm_count_entries(block);
  int32_t *entry;
  double *chance, *weight;
  bool missed = false;
  PM_NEW(ctx, entry, count);
  PM_NEW(ctx, chance, count);
  PM_NEW(ctx, weight, count);
  pm_number_entries(ctx, index, block, entry);
  for (int32_t k = 0; k < count; k++) missed = missed || (entry[k] >= 0 && expected[entry[k]] <= 0);
  if (missed) PM_TRY(guess_chances(ctx, plan, chance));
  const double share = missed ? 1 / (draws + 1) : 0;
  for (int32_t k = 0; k < count; k++) {
    chance[k] = entry[k] < 0 ? 0 : share * chance[k] + (1 - share) * fmax(expected[entry[k]], 0);
    weight[k] = entry[k] < 0 ? 0 : chance[k] / draws + draws * variance[entry[k]];
  }
  if (block->graph.form == PM_ASSIGNMENT)
    PM_TRY(restore_margins(ctx, block->graph.assignment, weight, chance));
  for (int32_t k = 0; k < count; k++)
    if (entry[k] >= 0) expected[entry[k]] = chance[k];
  pm_free(ctx, entry);
  pm_free(ctx, chance);
  pm_free(ctx, weight);
  return PM_OK;
}
