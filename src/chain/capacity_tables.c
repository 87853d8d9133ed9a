#include "chain/capacity_tables.h"

/* The scaled weight above which an edge is heavy. */
static const double HEAVY = 1.5;

static pm_status list_places(pm_context *ctx, pm_capacity_worm *h) {
  const pm_assignment *const a = h->a;
  PM_NEW(ctx, h->place_row, h->row_places = pm_count_places(a, 0, a->rows));
  PM_NEW(ctx, h->place_column, h->places = pm_count_places(a, a->rows, a->vertices));
  PM_NEW(ctx, h->column, a->vertices - a->rows);
  PM_NEW(ctx, h->of_edge, a->edges);
  for (int32_t i = 0, p = 0; i < a->rows; i++)
    for (int32_t k = 0; k < a->takes[i]; k++) h->place_row[p++] = i;
  for (int32_t j = 0, p = 0; j < a->vertices - a->rows; j++) {
    h->column[j] = (pm_place_range){p, a->takes[a->rows + j]};
    for (int32_t k = 0; k < h->column[j].count; k++) h->place_column[p++] = j;
  }
  for (int32_t e = 0; e < a->edges; e++) h->of_edge[e] = h->column[a->column[e]];
  return PM_OK;
}

/* `light` and `stack` have room for each column. Returns where the next row's heavy edges begin. */
static int32_t fill_row(const pm_capacity_worm *h, int32_t i, int32_t first_heavy, double *light,
                        int32_t *stack) {
  const double *const weight = h->balance->edge + h->a->start[i];
  pm_row_choices r = {.alone = h->balance->alone[i],
                      .start = h->a->start[i],
                      .edges = pm_edges_at(h->a, i),
                      .first_heavy = first_heavy,
                      .most_empty = pm_most_empty(h->a, i)};
  int32_t count = 0;
  for (int32_t k = 0; k < r.edges; k++) count += weight[k] > HEAVY;
  const bool apart = count <= PM_MOST_HEAVY && count <= 2 * h->a->takes[i] && count < r.edges;
  for (int32_t k = 0; k < r.edges; k++) {
    light[k] = apart && weight[k] > HEAVY ? 0 : weight[k];
    if (light[k] == 0) h->heavy[first_heavy + r.heavy++] = (pm_heavy_edge){weight[k], r.start + k};
  }
  r.total = pm_fill_alias(light, r.edges, stack, h->edge + r.start);
  h->row[i] = r;
  return first_heavy + r.heavy;
}

pm_status pm_make_capacity_worm(pm_context *ctx, const pm_balance *b,
                                const pm_capacity_worm **out) {
  const pm_assignment *const a = b->graph;
  const int32_t columns = a->vertices - a->rows;
  pm_capacity_worm *h;
  int32_t *stack;
  double *rate;
  PM_NEW(ctx, h, 1);
  *h = (pm_capacity_worm){.balance = b, .a = a};
  PM_TRY(list_places(ctx, h));
  PM_NEW(ctx, h->row, a->rows);
  PM_NEW(ctx, h->edge, a->edges);
  PM_NEW(ctx, h->emptying, columns);
  PM_NEW(ctx, stack, columns);
  PM_NEW(ctx, rate, columns);
  PM_NEW(ctx, h->heavy, fmin(2.0 * h->row_places, a->edges));
  for (int32_t i = 0, heavy = 0; i < a->rows; pm_tick(ctx, 20.0 * pm_edges_at(a, i++))) {
    heavy = fill_row(h, i, heavy, rate, stack);
    if (pm_is_optional(a, i)) h->row_rate = h->row_places;
  }
  for (int32_t j = 0; j < columns; j++) {
    rate[j] = b->alone[a->rows + j] * pm_column_damping(b, j) * h->column[j].count;
    h->bounded |= pm_has_least(a, a->rows + j);
  }
  h->column_rate = pm_fill_alias(rate, columns, stack, h->emptying);
  pm_free(ctx, stack);
  pm_free(ctx, rate);
  *out = h;
  return PM_OK;
}
