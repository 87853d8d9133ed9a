#include "best/changes.h"

/* The network's vertices are numbered from 1 here, after the slack vertex. */
typedef struct {
  pm_residual_arcs moves;
  int32_t room;
} candidates;

static pm_status add_candidate(pm_context *ctx, candidates *c, pm_residual_arc own,
                               double magnitude) {
  if (own.cost <= pm_rounding_of(magnitude) || own.room_back > 0) own.cost = 0;
  if (own.cost > c->moves.limit) return PM_OK;
  if (c->moves.size == c->room) {
    if (c->room > INT32_MAX / 4) return PM_TOO_LARGE;
    PM_RESIZE(ctx, c->moves.move, c->room = 2 * c->room + 1024);
  }
  c->moves.move[c->moves.size++] = own;
  return PM_OK;
}

static pm_status add_edge(pm_context *ctx, const pm_flow_network *n, int32_t i, int32_t e,
                          candidates *c) {
  const int32_t w = pm_column_vertex(n->problem.a, e);
  const double weight = n->problem.log_edge == NULL ? 0 : n->problem.log_edge[e];
  const double priced = (weight + n->price[w]) + n->price[i];
  const pm_residual_arc own = n->full[e] ? (pm_residual_arc){w + 1, i + 1, e, 1, 0, priced}
                                         : (pm_residual_arc){i + 1, w + 1, e, 1, 0, -priced};
  return add_candidate(ctx, c, own, fabs(weight) + fabs(n->price[w]) + fabs(n->price[i]));
}

static pm_status add_row(pm_context *ctx, const pm_flow_network *n, int32_t i, double wanted,
                         candidates *c) {
  const pm_assignment *const a = n->problem.a;
  const int32_t first = a->start[i], degree = n->degree[i];
  double *const value = n->selector.value;
  pm_find_values(n, pm_is_active(n, i) ? &n->active : &n->passive, i);
  for (int32_t e = first; (e = pm_next_full(n, e, first + degree)) < first + degree; e++) {
    value[e - first] = -INFINITY;
    if (pm_amount_on(n, e) == 0) continue;
    PM_TRY(add_edge(ctx, n, i, e, c));
    wanted++;
  }
  const int32_t count = wanted < degree ? (int32_t)wanted : degree;
  const double rest =
      pm_select(&n->selector, degree, count, (int32_t)((int64_t)i * degree / a->rows));
  c->moves.limit = fmin(c->moves.limit, pm_greater(-(rest + n->price[i]), 0));
  for (const int32_t *k = n->selector.chosen; k < n->selector.chosen + count; k++)
    if (value[*k] > -INFINITY) PM_TRY(add_edge(ctx, n, i, first + *k, c));
  pm_tick(ctx, 2.0 * degree + 20.0 * count);
  return PM_OK;
}

/* A path empties a place of a row as it enters the slack vertex, and of a column as it leaves. */
static pm_status add_empty_places(pm_context *ctx, const pm_flow_network *n, int32_t v,
                                  candidates *c) {
  const int32_t empty = (int32_t)n->empty[v], more = (int32_t)n->most_empty[v] - empty;
  const bool inward = (v < n->problem.a->rows) == (more > 0);
  const pm_residual_arc own = {.tail = inward ? v + 1 : PM_SLACK_VERTEX,
                               .head = inward ? PM_SLACK_VERTEX : v + 1,
                               .edge = PM_NO_EDGE,
                               .room = more > 0 ? more : empty,
                               .room_back = more > 0 ? empty : 0,
                               .cost = more > 0 ? -pm_empty_value(n, v) : pm_empty_value(n, v)};
  return add_candidate(ctx, c, own, fabs(n->price[v]));
}

static pm_status keep_cheapest(pm_context *ctx, pm_residual_arcs *c, pm_change_size size) {
  double *gain;
  int32_t count = 0, kept = 0;
  PM_NEW(ctx, gain, c->size + 1.0);
  for (int32_t k = 0; k < c->size; k++) {
    gain[count] = -c->move[k].cost;
    count += c->move[k].cost > 0;
  }
  for (int32_t k = 0; k < count; k++)
    if (-gain[k] > size.limit) c->limit = fmin(c->limit, size.limit);
  if (count > size.costly)
    c->limit = fmin(c->limit, -pm_kth_largest(gain, count, (int32_t)size.costly));
  for (int32_t k = 0; k < c->size; k++) {
    c->move[kept] = c->move[k];
    kept += c->move[k].cost <= c->limit;
  }
  pm_tick(ctx, 10.0 * c->size);
  c->size = kept;
  pm_free(ctx, gain);
  return PM_OK;
}

static pm_status list_arcs(pm_context *ctx, const pm_residual_arcs *c, pm_changes *g) {
  const int32_t vertices = g->vertices = c->vertices;
  g->arcs = 2 * c->size, g->limit = c->limit;
  PM_NEW(ctx, g->room, g->arcs);
  PM_NEW(ctx, g->start, vertices + 2.0);
  PM_NEW(ctx, g->arc, g->arcs);
  PM_NEW(ctx, g->twin, g->arcs);
  PM_NEW(ctx, g->edge, g->arcs);
  for (const pm_residual_arc *t = c->move; t < c->move + c->size; t++)
    g->start[t->tail + 2]++, g->start[t->head + 2]++;
  for (int32_t v = 0; v < vertices; v++) g->start[v + 2] += g->start[v + 1];
  for (const pm_residual_arc *t = c->move; t < c->move + c->size; t++, pm_tick(ctx, 20)) {
    const int32_t own = g->start[t->tail + 1]++, back = g->start[t->head + 1]++;
    g->arc[own] = (pm_change){t->tail, t->head, t->cost};
    g->arc[back] = (pm_change){t->head, t->tail, -t->cost};
    g->room[own] = t->room, g->room[back] = t->room_back;
    g->twin[own] = back, g->twin[back] = own;
    g->edge[own] = g->edge[back] = t->edge;
  }
  return PM_OK;
}

pm_status pm_list_changes(pm_context *ctx, const pm_flow_network *n, pm_change_size size,
                          pm_changes *out) {
  const pm_assignment *const a = n->problem.a;
  candidates c = {.moves = {.vertices = a->vertices + 1, .limit = INFINITY}};
  PM_NEW(ctx, c.moves.move, c.room = 1024);
  for (int32_t i = 0; i < a->rows; i++) PM_TRY(add_row(ctx, n, i, size.a_row, &c));
  for (int32_t v = 0; v < a->vertices; v++)
    if (n->most_empty[v] > 0) PM_TRY(add_empty_places(ctx, n, v, &c));
  PM_TRY(keep_cheapest(ctx, &c.moves, size));
  PM_TRY(pm_trim_arcs(ctx, &c.moves, &out->run, &out->edges));
  PM_TRY(list_arcs(ctx, &c.moves, out));
  pm_free(ctx, c.moves.move);
  return PM_OK;
}
