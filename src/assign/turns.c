#include "assign/turns.h"

#include <string.h>

#include "assign/beliefs.h"
#include "base/sort.h"

/* Stands for 0, so that a column that must be taken has finite odds. */
static const double LEAST_RATIO = 1e-100;

typedef struct {
  const pm_balance *b;
  int32_t *order;
  int64_t *first; /* of each edge: its odds when its column has 1, 2, ... places left */
  double *odds;
  int64_t most_cells; /* of a row's table */
} turns;

typedef struct {
  int32_t *left, *offered;
  double *odds, *ratio;
} state;

static state carve(const turns *t, pm_arena *arena) {
  const int32_t columns = t->b->graph->vertices - t->b->graph->rows;
  state s;
  s.left = pm_carve(arena, columns, sizeof *s.left);
  s.offered = pm_carve(arena, columns, sizeof *s.offered);
  s.odds = pm_carve(arena, columns, sizeof *s.odds);
  s.ratio = pm_carve(arena, t->most_cells, sizeof *s.ratio);
  return s;
}

/* Returns the scaled weight of the row's choice over its chance. */
static pm_wide take_turn(const turns *t, const state *s, int32_t row, pm_random *random) {
  const pm_assignment *const a = t->b->graph;
  const int32_t takes = a->takes[row];
  int32_t count = 0, wanted = takes;
  pm_wide weight = {1, 0};
  double *ratio = s->ratio;
  for (int32_t k = 0; k < takes; k++) ratio[k] = t->b->alone[row];
  for (int32_t e = a->start[row]; e < a->start[row + 1]; e++) {
    if (s->left[a->column[e]] == 0) continue;
    s->odds[count] = t->odds[t->first[e] + s->left[a->column[e]] - 1];
    pm_add_option(ratio, ratio + takes, takes, s->odds[count]);
    s->offered[count++] = e;
    ratio += takes;
  }
  /* The choice has chance prod(odds) alone^empty / G(takes). */
  for (int32_t k = 0; k < takes; k++) weight = pm_wide_mul(weight, pm_widen(ratio[k]));
  while (wanted > 0 && count-- > 0) {
    const double odds = s->odds[count], rest = (ratio -= takes)[wanted - 1];
    if (pm_uniform(random) * (odds + rest) >= odds) continue;
    weight = pm_wide_mul(weight, pm_widen(t->b->edge[s->offered[count]] / odds));
    s->left[a->column[s->offered[count]]]--;
    wanted--;
  }
  return weight;
}

static void draw(const void *self, const pm_batch *batch) {
  const turns *const t = self;
  const pm_assignment *const a = t->b->graph;
  const state s = carve(t, PM_ARENA(batch->scratch));
  for (int32_t lane = 0; lane < batch->count; lane++) {
    pm_wide weight = {1, 0};
    memcpy(s.left, a->takes + a->rows, (size_t)(a->vertices - a->rows) * sizeof *s.left);
    for (const int32_t *i = t->order; i < t->order + a->rows && weight.mantissa > 0; i++) {
      weight = pm_wide_mul(weight, take_turn(t, &s, *i, batch->random + lane));
      pm_tick(batch->poll, pm_edges_at(a, *i) * (5 + 2.0 * a->takes[*i]));
    }
    for (int32_t v = a->rows; v < a->vertices; v++)
      weight = pm_wide_mul(weight, pm_wide_power(pm_widen(t->b->alone[v]), s.left[v - a->rows]));
    batch->log_weight[lane] += pm_wide_log(weight);
  }
}

static pm_status find_odds(pm_context *ctx, turns *t) {
  const pm_assignment *const a = t->b->graph;
  int64_t *offer, size = 0; /* where each column's ratios begin */
  double *ratio, *bid;
  PM_TRY(pm_find_bids(ctx, t->b, &bid));
  PM_NEW(ctx, t->first, a->edges);
  for (int32_t e = 0; e < a->edges; size += a->takes[pm_column_vertex(a, e++)]) t->first[e] = size;
  PM_NEW(ctx, t->odds, size);
  PM_NEW(ctx, offer, a->vertices + 1.0);
  PM_NEW(ctx, ratio, pm_count_places(a, a->rows, a->vertices));
  for (int32_t v = a->rows; v < a->vertices; v++)
    for (offer[v + 1] = offer[v]; offer[v + 1] < offer[v] + a->takes[v];)
      ratio[offer[v + 1]++] = t->b->alone[v];
  for (int32_t at = a->rows - 1; at >= 0; at--)
    for (int32_t e = a->start[t->order[at]]; e < a->start[t->order[at] + 1]; e++) {
      const int32_t v = pm_column_vertex(a, e);
      double *const own = ratio + offer[v];
      for (int32_t k = 0; k < a->takes[v]; k++)
        t->odds[t->first[e] + k] = t->b->edge[e] / fmax(own[k], LEAST_RATIO);
      pm_add_option(own, own, a->takes[v], bid[e]);
      pm_tick(ctx, 10.0 * a->takes[v]);
    }
  pm_free(ctx, offer);
  pm_free(ctx, ratio);
  pm_free(ctx, bid);
  return PM_OK;
}

pm_status pm_turns_sampler(pm_context *ctx, const pm_balance *b, pm_sampler *out) {
  const pm_assignment *const a = b->graph;
  pm_arena arena = {0};
  turns *t;
  int32_t *key;
  double work = 10.0 * a->vertices;
  PM_NEW(ctx, t, 1);
  PM_NEW(ctx, key, a->rows);
  t->b = b;
  for (int32_t i = 0; i < a->rows; i++) {
    const int64_t cells = (pm_edges_at(a, i) + INT64_C(1)) * a->takes[i];
    key[i] = a->vertices - a->takes[i];
    work += 20 + 5.0 * pm_edges_at(a, i) + 2.0 * (double)cells;
    if (cells > t->most_cells) t->most_cells = cells;
  }
  PM_TRY(pm_reserve(ctx, 8.0 * (double)t->most_cells));
  PM_TRY(pm_identity(ctx, a->rows, &t->order));
  PM_TRY(pm_sort_by(ctx, t->order, a->rows, key, a->vertices));
  PM_TRY(find_odds(ctx, t));
  carve(t, &arena);
  *out = (pm_sampler){.self = t,
                      .draw = draw,
                      .log_factor = b->log_factor,
                      .work = work,
                      .scratch = arena.used,
                      .lanes = 1};
  return PM_OK;
}
