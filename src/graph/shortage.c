#include "graph/shortage.h"

#include "base/sets.h"
#include "graph/flow.h"
#include "graph/matching.h"

pm_status pm_new_shortage(pm_context *ctx, int32_t vertices, pm_side wanting, double pairs,
                          pm_shortage *out) {
  *out = (pm_shortage){.vertices = vertices, .wanting = wanting};
  PM_NEW(ctx, out->member, pairs);
  PM_NEW(ctx, out->partner, pairs);
  PM_NEW(ctx, out->reached, vertices);
  PM_NEW(ctx, out->queue, vertices);
  return pm_identity(ctx, vertices, &out->parent);
}

pm_status pm_relax_partners(pm_context *ctx, pm_side wanting, pm_assignment *a) {
  pm_wide *alone;
  int32_t *least;
  PM_NEW(ctx, alone, a->vertices);
  PM_NEW(ctx, least, a->vertices);
  for (int32_t v = 0; v < a->vertices; v++) alone[v] = (pm_wide){1, 0};
  for (int32_t v = wanting.from; v < wanting.to; v++) least[v] = pm_least_load(a, v);
  a->alone = alone, a->least = least;
  return PM_OK;
}

static void search_listed(pm_context *ctx, const pm_assignment *a, const pm_flow *f,
                          pm_shortage *s) {
  for (int32_t head = 0; head < s->size; head++) {
    const int32_t v = s->queue[head];
    for (int32_t k = a->first[v]; k < a->first[v + 1]; k++, pm_tick(ctx, 20)) {
      const int32_t e = a->edge[k], w = pm_other_end(a, e, v);
      if (f->used[e] == pm_is_wanting(s, v) || pm_is_included(a, e)) continue;
      pm_note_reached(s, w);
      pm_join_sets(s->parent, v, w);
    }
  }
}

pm_status pm_listed_shortage(pm_context *ctx, const pm_assignment *a, bool rows, pm_shortage *out) {
  const pm_side wanting = pm_side_of(a, rows);
  pm_assignment relaxed = *a;
  pm_flow f;
  double pairs = 0;
  PM_TRY(pm_relax_partners(ctx, wanting, &relaxed));
  PM_TRY(pm_find_flow(ctx, &relaxed, &f));
  for (int32_t i = 0; i < a->rows; i++) pairs += f.load[i];
  PM_TRY(pm_new_shortage(ctx, a->vertices, wanting, pairs, out));
  for (int32_t e = 0; e < a->edges; e++)
    if (f.used[e]) pm_note_pair(out, a->row[e], pm_column_vertex(a, e));
  for (int32_t v = wanting.from; v < wanting.to; v++)
    if (f.load[v] < pm_least_load(a, v)) pm_note_reached(out, v);
  search_listed(ctx, a, &f, out);
  return PM_OK;
}

/* Reaches a row's columns and makes one set of them. Each set is a run of columns whose first
 * stands for it, so a run that is already joined is passed in one step. */
static void reach_interval(pm_context *ctx, const pm_graph *g, int32_t row, pm_shortage *s) {
  const int32_t first = g->n + pm_first(g, row);
  for (int32_t v = g->n + pm_last(g, row); v >= first; v--, pm_tick(ctx, 20)) {
    pm_note_reached(s, v);
    v = pm_set_of(s->parent, v);
    if (v > first) pm_join_sets(s->parent, v, v - 1);
  }
}

static void reach_listed_columns(pm_context *ctx, const pm_graph *g, int32_t row, pm_shortage *s) {
  for (int32_t e = g->start[row]; e < g->start[row + 1]; e++, pm_tick(ctx, 20)) {
    pm_note_reached(s, g->n + g->column[e]);
    pm_join_sets(s->parent, g->n + g->column[g->start[row]], g->n + g->column[e]);
  }
}

pm_status pm_square_shortage(pm_context *ctx, const pm_graph *g, pm_shortage *out) {
  pm_matching m;
  PM_TRY(pm_match(ctx, g, &m));
  PM_TRY(pm_new_shortage(ctx, 2 * g->n, (pm_side){0, g->n}, g->n, out));
  for (int32_t i = 0; i < g->n; i++)
    if (m.column_of[i] < 0) pm_note_reached(out, i);
    else pm_note_pair(out, i, g->n + m.column_of[i]);
  for (int32_t head = 0; head < out->size; head++) {
    const int32_t v = out->queue[head];
    if (v >= g->n) pm_note_reached(out, m.row_of[v - g->n]);
    else if (g->form == PM_SPARSE) reach_listed_columns(ctx, g, v, out);
    else reach_interval(ctx, g, v, out);
  }
  for (int32_t i = 0; i < g->n; i++, pm_tick(ctx, 10))
    if (out->reached[i] && pm_degree(g, i) > 0)
      pm_join_sets(out->parent, i, g->n + pm_column(g, i, 0));
  return PM_OK;
}
