#include "driver/places.h"

#include <string.h>

#include "base/sort.h"
#include "loop/rules.h"

static void place_filling(const int32_t *filling, int32_t places, const pm_batch *batch) {
  for (int32_t p = 0; p < places; p++, pm_tick(batch->poll, batch->count))
    for (int32_t lane = 0; lane < batch->count; lane++)
      batch->matching[p * batch->stride + lane] =
          filling[p] == PM_NO_PARTNER ? PM_EMPTY_PLACE : 1 + filling[p];
}

void pm_place_fixed_edges(const pm_blocks *blocks, const pm_batch *batch) {
  const pm_assignment *const a = blocks->graph.assignment;
  const pm_common *const s = &blocks->settled;
  if (blocks->graph.form == PM_TABLE) {
    place_filling(s->filling, a->place[a->rows], batch);
    return;
  }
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

void pm_sort_partners(const pm_assignment *a, const pm_batch *batch) {
  int32_t *const partner = batch->scratch;
  const int64_t stride = batch->stride;
  for (int32_t i = 0; i < a->rows; i++)
    for (int32_t lane = 0, takes = a->takes[i]; takes > 1 && lane < batch->count; lane++) {
      int32_t *const own = batch->matching + a->place[i] * stride + lane;
      for (int32_t k = 0; k < takes; k++) partner[k] = own[k * stride];
      pm_sort_unsigned(batch->scratch, takes); /* without its sign, an empty place comes last */
      for (int32_t k = 0; k < takes; k++) own[k * stride] = partner[k];
      pm_tick(batch->poll, 10.0 * takes);
    }
}

/* The number of a pair's edge, or in a table of its column; -1 if the pair is not allowed. */
static int32_t find_pair(const pm_graph *g, int32_t row, int32_t column) {
  if (g->form != PM_TABLE) return pm_find_edge(g->assignment, row, column);
  return pm_is_barred(g->table, row, g->assignment->rows + column) ? -1 : column;
}

pm_status pm_weigh_assignments(pm_context *ctx, const pm_graph *g, const int32_t *matching,
                               int32_t count, double *log_product) {
  const pm_assignment *const a = g->assignment;
  const uint64_t mark = pm_mark(ctx);
  int32_t *edge, *load;
  int64_t *seen, visit = 0; /* each column's last visit by a row */
  PM_NEW(ctx, edge, a->place[a->rows]);
  PM_NEW(ctx, load, a->vertices);
  PM_NEW(ctx, seen, a->vertices - a->rows);
  for (int32_t draw = 0; draw < count; draw++, pm_tick(ctx, 10.0 * a->vertices)) {
    int32_t size = 0, next = 0; /* the next included pair */
    bool allowed = true;
    memset(load, 0, (size_t)a->vertices * sizeof *load);
    for (int32_t i = 0; i < a->rows; i++) {
      visit++;
      for (int64_t p = a->place[i]; p < a->place[i + 1] && allowed; p++, pm_tick(ctx, 20)) {
        if (matching[p * count + draw] == PM_EMPTY_PLACE) continue;
        const int32_t j = matching[p * count + draw] - 1;
        allowed = (edge[size++] = find_pair(g, i, j)) >= 0 && seen[j] != visit;
        seen[j] = visit;
        load[i]++, load[a->rows + j]++;
      }
      for (; next < a->included.count && a->included.row[next] == i; next++)
        allowed = allowed && seen[a->included.column[next]] == visit;
    }
    log_product[draw] = allowed ? pm_log_assignment_weight(a, edge, size, load) : -INFINITY;
    if (log_product[draw] > -INFINITY && pm_has_loop_rule(g->table) &&
        !pm_is_valid(ctx, g->table, matching + draw, count, edge))
      log_product[draw] = -INFINITY;
  }
  pm_release(ctx, mark);
  return PM_OK;
}
