#include "driver/assigned.h"

#include <stdlib.h>
#include <string.h>

#include "exact/solve.h"

void pm_place_fixed_edges(const pm_blocks *blocks, const pm_batch *batch) {
  const pm_assignment *const a = blocks->graph.assignment;
  const pm_common *const s = &blocks->settled;
  for (int32_t i = 0; i < a->rows; i++) {
    const int32_t open = a->place[i + 1] - s->open[i];
    for (int32_t p = a->place[i], e = a->start[i]; p < a->place[i + 1]; p++, e++) {
      while (p < open && (s->varies[e] || !s->flow.used[e])) e++;
      for (int32_t lane = 0; lane < batch->count; lane++)
        batch->matching[p * batch->stride + lane] = p < open ? 1 + a->column[e] : PM_EMPTY_PLACE;
    }
    pm_tick(batch->poll, (double)batch->count * a->takes[i]);
  }
}

/* Without their signs, empty places are the largest. */
static int by_column(const void *a, const void *b) {
  return (*(const uint32_t *)a > *(const uint32_t *)b) -
         (*(const uint32_t *)a < *(const uint32_t *)b);
}

/* They mostly come in order, or nearly. */
static void sort_partners(uint32_t *partner, int32_t count) {
  for (int64_t k = 1, moves = 0; k < count; k++) {
    const uint32_t own = partner[k];
    int64_t at = k;
    for (; at > 0 && partner[at - 1] > own; at--) partner[at] = partner[at - 1];
    partner[at] = own;
    if ((moves += k - at) <= 16 * (int64_t)count) continue;
    qsort(partner, (size_t)count, sizeof *partner, by_column);
    return;
  }
}

void pm_sort_partners(const pm_assignment *a, const pm_batch *batch) {
  int32_t *const partner = batch->scratch;
  const int64_t stride = batch->stride;
  for (int32_t i = 0; i < a->rows; i++)
    for (int32_t lane = 0, takes = a->takes[i]; takes > 1 && lane < batch->count; lane++) {
      int32_t *const own = batch->matching + a->place[i] * stride + lane;
      for (int32_t k = 0; k < takes; k++) partner[k] = own[k * stride];
      sort_partners(batch->scratch, takes);
      for (int32_t k = 0; k < takes; k++) own[k * stride] = partner[k];
      pm_tick(batch->poll, 10.0 * takes);
    }
}

pm_status pm_weigh_assignments(pm_context *ctx, const pm_assignment *a, const int32_t *matching,
                               int32_t count, double *log_product) {
  const uint64_t mark = pm_mark(ctx);
  int32_t *edge, *load, *seen;
  PM_NEW(ctx, edge, a->place[a->rows]);
  PM_NEW(ctx, load, a->vertices);
  PM_NEW(ctx, seen, a->edges);
  for (int32_t draw = 0; draw < count; draw++, pm_tick(ctx, 10.0 * a->vertices)) {
    int32_t size = 0;
    bool allowed = true;
    memset(load, 0, (size_t)a->vertices * sizeof *load);
    for (int32_t i = 0; i < a->rows; i++)
      for (int64_t p = a->place[i]; p < a->place[i + 1] && allowed; p++, pm_tick(ctx, 20)) {
        if (matching[p * count + draw] == PM_EMPTY_PLACE) continue;
        const int32_t e = pm_find_edge(a, i, matching[p * count + draw] - 1);
        allowed = e >= 0 && seen[e] <= draw;
        if (allowed) seen[edge[size++] = e] = draw + 1, load[i]++, load[pm_column_vertex(a, e)]++;
      }
    log_product[draw] = allowed ? pm_log_assignment_weight(a, edge, size, load) : -INFINITY;
  }
  pm_release(ctx, mark);
  return PM_OK;
}

void pm_mark_settled(const pm_blocks *blocks, double *expected) {
  const pm_assignment *const a = blocks->graph.assignment;
  const pm_common *const s = &blocks->settled;
  for (int32_t e = 0; e < a->edges; e++) expected[e] = s->flow.used[e] && !s->varies[e];
  for (int32_t v = 0; v < a->vertices; v++) expected[a->edges + v] = a->takes[v] - s->flow.load[v];
}

pm_status pm_mark_assignment(pm_context *ctx, const pm_blocks *blocks, const pm_survey *survey,
                             int32_t number, bool exact, int32_t *block, double *expected) {
  const pm_assignment *const b = survey->block->graph.assignment;
  double *found;
  PM_NEW(ctx, found, (double)b->edges + b->vertices);
  if (exact) PM_TRY(pm_exact_edges(ctx, survey, NULL, found));
  for (int32_t e = 0; e < b->edges; e++) {
    block[b->own_edge[e]] = number;
    expected[b->own_edge[e]] = found[e];
  }
  for (int32_t v = 0; v < b->vertices; v++) {
    const int32_t own = b->own_vertex[v], at = blocks->graph.assignment->edges + own;
    if (!pm_is_optional(b, v)) continue;
    block[at] = number;
    expected[at] = found[b->edges + v] + (blocks->settled.open[own] - b->takes[v]);
  }
  pm_free(ctx, found);
  return PM_OK;
}

/* Adds one group's sightings of a row's edges. `seen` is 0 for each column, before and after. */
static void tally_row(const pm_assignment *a, int32_t row, const pm_edge_draws *d, int32_t *seen,
                      double *load, double *sum, double *squares) {
  for (int32_t pass = 0; pass < 2; pass++)
    for (int64_t p = a->place[row]; p < a->place[row + 1]; p++)
      for (const int32_t *at = d->matching + p * d->count, *end = at + d->group; at < end; at++) {
        if (pass == 0) seen[*at]++;
        if (pass == 0 || *at == 0 || seen[*at] == 0) continue;
        const int32_t e = pm_find_edge(a, row, *at - 1);
        const double times = seen[*at];
        sum[e] += times, squares[e] += times * times;
        load[row] += times, load[pm_column_vertex(a, e)] += times;
        seen[*at] = 0;
      }
  seen[0] = 0;
}

/* The draws are a chain's, and so count equally. */
pm_status pm_tally_assignments(pm_context *ctx, const pm_blocks *blocks, const pm_edge_draws *draws,
                               double *sum, double *squares) {
  const pm_assignment *const a = blocks->graph.assignment;
  int32_t *seen;
  double *load;
  PM_NEW(ctx, seen, a->vertices - a->rows + 1.0);
  PM_NEW(ctx, load, a->vertices);
  for (int32_t from = 0; from < draws->count; from += draws->group) {
    const pm_edge_draws group = {draws->matching + from, NULL, draws->count,
                                 pm_min(draws->group, draws->count - from)};
    for (int32_t i = 0; i < a->rows; pm_tick(ctx, 10.0 * group.group * a->takes[i++]))
      tally_row(a, i, &group, seen, load, sum, squares);
    for (int32_t v = 0; v < a->vertices; load[v++] = 0) {
      const double empty =
          ((double)group.group * blocks->settled.open[v] - load[v]) / pm_max(a->takes[v], 1);
      sum[a->edges + v] += empty;
      squares[a->edges + v] += empty * empty;
    }
  }
  pm_free(ctx, seen);
  pm_free(ctx, load);
  return PM_OK;
}
