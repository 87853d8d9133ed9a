#include "best/centre.h"

#include "base/sort.h"
#include "graph/components.h"

/* Arcs under each of these costs in turn make the groups. The first keeps only near ties together,
 * so that the second does not take an arc for cheap that the first could have made dear. */
static const double CHEAP[] = {0.5, 4};
enum { SWEEPS = 8 };
/* Dearer arcs than this are all alike to a bound, so a group that has only those stays put. */
static const double DEAR = 1e3;

/* A vertex of one place is tied to its partner by an arc of cost 0 each way, so that the cost of
 * losing that partner shows on its other edges. */
static bool is_tied(const pm_best *b, int32_t e) {
  const pm_assignment *const a = &b->graph;
  return b->flow.used[e] && !pm_is_included(a, e) &&
         (a->takes[a->row[e]] == 1 || a->takes[pm_column_vertex(a, e)] == 1);
}

static void tighten(const pm_best *b) {
  const pm_assignment *const a = &b->graph;
  for (int32_t e = 0; e < a->edges; e++) {
    if (!is_tied(b, e)) continue;
    const int32_t column = pm_column_vertex(a, e);
    b->price[a->takes[column] == 1 ? column : a->row[e]] -= pm_priced_edge(b, e);
  }
}

/* The residual graph by tails, with the slack vertex last. */
typedef struct {
  const pm_best *b;
  const int32_t *component;
  int32_t slack, *start, *head, size;
  double *cost;
} arcs;

static void add_arc(arcs *r, int32_t tail, int32_t head, double cost) {
  if (r->component[tail] != r->component[head]) return;
  r->head[r->size] = head;
  r->cost[r->size++] = fmax(cost, 0);
}

/* A vertex gains an empty place by an arc out of a row or into a column, and loses one by the arc
 * back. One that fills none of its places is tied to the slack vertex both ways. */
static void add_slack_arc(arcs *r, int32_t v, bool outward, double most) {
  const pm_best *const b = r->b;
  const bool gains = outward == (v < b->graph.rows);
  const double cost = gains ? -pm_priced_alone(b, v) : pm_priced_alone(b, v);
  const bool open = gains ? b->flow.load[v] > pm_least_load(&b->graph, v) ||
                                (b->empty[v] > 0 && b->flow.load[v] == 0)
                          : b->empty[v] > 0;
  if (open && pm_is_optional(&b->graph, v) && cost < most)
    add_arc(r, outward ? v : r->slack, outward ? r->slack : v, cost);
}

static void list_arcs(pm_context *ctx, arcs *r, double most) {
  const pm_best *const b = r->b;
  const pm_assignment *const a = &b->graph;
  r->size = 0;
  for (int32_t v = 0; v < r->slack; r->start[++v] = r->size) {
    for (int32_t k = a->first[v]; k < a->first[v + 1]; k++) {
      const int32_t e = a->edge[k];
      if (!pm_leaves_by(a, &b->flow, v, e) && !is_tied(b, e)) continue;
      const double cost = b->flow.used[e] ? pm_priced_edge(b, e) : -pm_priced_edge(b, e);
      if (cost < most) add_arc(r, v, pm_other_end(a, e, v), cost);
    }
    add_slack_arc(r, v, true, most);
    pm_tick(ctx, 5.0 * pm_edges_at(a, v));
  }
  for (int32_t v = 0; v < r->slack; v++) add_slack_arc(r, v, false, most);
  r->start[r->slack + 1] = r->size;
}

/* `shift` is each group's move so far, which makes its arcs out cheaper. `least` has room for two
 * numbers a group. */
static void sweep(pm_context *ctx, const arcs *r, const int32_t *group, double *shift,
                  double *least) {
  double *const in = least, *const out = least + r->slack + 1;
  for (int32_t g = 0; g <= r->slack; g++) in[g] = out[g] = DEAR;
  for (int32_t v = 0; v <= r->slack; v++) {
    for (int32_t k = r->start[v], from = group[v]; k < r->start[v + 1]; k++) {
      const int32_t to = group[r->head[k]];
      const double cost = r->cost[k] - shift[from] + shift[to];
      if (to != from && cost < out[from]) out[from] = cost;
      if (to != from && cost < in[to]) in[to] = cost;
    }
    pm_tick(ctx, 5 + 2.0 * (r->start[v + 1] - r->start[v]));
  }
  for (int32_t g = 0; g <= r->slack; g++) shift[g] += (out[g] - in[g]) / 4;
}

pm_status pm_centre_prices(pm_context *ctx, const int32_t *component, pm_best *b) {
  const pm_assignment *const a = &b->graph;
  const uint64_t mark = pm_mark(ctx);
  const double vertices = a->vertices + 1.0;
  arcs r = {.b = b, .component = component, .slack = a->vertices};
  int32_t *own, *group, *work;
  double *shift, *least;
  PM_NEW(ctx, r.start, vertices + 1);
  PM_NEW(ctx, r.head, a->edges + 3 * vertices);
  PM_NEW(ctx, r.cost, a->edges + 3 * vertices);
  PM_NEW(ctx, group, vertices);
  PM_NEW(ctx, work, 4 * vertices);
  PM_NEW(ctx, shift, vertices);
  PM_NEW(ctx, least, 2 * vertices);
  PM_TRY(pm_identity(ctx, r.slack + 1, &own));
  const pm_graph listed = {.form = PM_SPARSE, .n = r.slack + 1, .start = r.start, .column = r.head};
  tighten(b);
  for (size_t level = 0; level < sizeof CHEAP / sizeof *CHEAP; level++) {
    list_arcs(ctx, &r, CHEAP[level]);
    pm_components(ctx, &listed, own, NULL, group, work);
    list_arcs(ctx, &r, DEAR + SWEEPS * DEAR / 2); /* no dearer arc can come under DEAR */
    for (int32_t g = 0; g <= r.slack; g++) shift[g] = 0;
    for (int32_t k = 0; k < SWEEPS; k++) sweep(ctx, &r, group, shift, least);
    for (int32_t v = 0; v < r.slack; v++)
      b->price[v] += (v < a->rows ? 1 : -1) * (shift[group[v]] - shift[group[r.slack]]);
  }
  pm_release(ctx, mark);
  return PM_OK;
}
