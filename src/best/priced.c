#include "best/priced.h"

#include "best/optimum.h"

/* Lowers or raises a vertex's price until its best choice has a priced log weight of 0. */
static void level_price(pm_context *ctx, const pm_best *b, int32_t v) {
  const pm_assignment *const a = &b->graph;
  double most = pm_priced_alone(b, v);
  for (int32_t k = a->first[v]; k < a->first[v + 1]; k++) {
    const double own = pm_priced_edge(b, a->edge[k]);
    if (own > most) most = own;
  }
  if (most > -INFINITY) b->price[v] -= most;
  pm_tick(ctx, 4.0 * pm_edges_at(a, v));
}

pm_status pm_start_best(pm_context *ctx, const pm_assignment *a, pm_best *out) {
  int32_t *takes;
  *out = (pm_best){.graph = *a};
  PM_NEW(ctx, takes, a->vertices);
  PM_NEW(ctx, out->log_edge, a->edges);
  PM_NEW(ctx, out->log_alone, a->vertices);
  PM_NEW(ctx, out->price, a->vertices);
  PM_NEW(ctx, out->flow.used, a->edges);
  PM_NEW(ctx, out->flow.load, a->vertices);
  PM_NEW(ctx, out->empty, a->vertices);
  out->graph.takes = takes;
  for (int32_t e = 0; e < a->edges; e++, pm_tick(ctx, 10))
    out->log_edge[e] = pm_wide_log(pm_edge_weight(a, e));
  for (int32_t v = 0; v < a->vertices; v++, pm_tick(ctx, 10)) {
    takes[v] = pm_min(a->takes[v], pm_edges_at(a, v));
    out->log_alone[v] = pm_wide_log(a->alone[v]);
    if (v >= a->rows && pm_is_optional(a, v)) out->price[v] = -out->log_alone[v];
  }
  for (int32_t v = 0; v < a->vertices; v++)
    if (v < a->rows || !pm_is_optional(a, v)) level_price(ctx, out, v);
  return PM_OK;
}

pm_status pm_find_best(pm_context *ctx, double limit, pm_best *b) {
  const uint64_t mark = pm_mark(ctx);
  const pm_assignment *const a = &b->graph;
  pm_optimum best;
  PM_TRY(pm_find_optimum(ctx, &(pm_flow_problem){a, b->log_edge, b->log_alone, NULL, false}, limit,
                         &best));
  if (best.crowded_count > 0) return PM_TOO_LARGE;
  const pm_flow_network *const n = &best.network;
  for (int32_t e = 0; e < a->edges; e++, pm_tick(ctx, 1))
    if (n->full[e]) pm_flip_edge(a, &b->flow, e);
  for (int32_t v = 0; v < a->vertices; v++) {
    b->empty[v] = (int32_t)n->empty[v];
    /* A vertex that fills no place may have the lowest price at which none is worth filling. */
    b->price[v] = b->empty[v] > 0 && n->empty[v] == n->places[v] ? -b->log_alone[v] : n->price[v];
  }
  pm_release(ctx, mark);
  return PM_OK;
}
