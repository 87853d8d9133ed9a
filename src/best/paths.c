#include "best/paths.h"

/* The work of settling a vertex, and of looking at one of its edges. */
static const double VERTEX_WORK = 30, EDGE_WORK = 2;

/* The frontier has three entries for each vertex: the vertex itself, the edges that its shortlist
 * lacks, and those that it still lacks once it has been renewed. */
typedef enum { ITSELF, UNLISTED, STILL_UNLISTED, ENTRIES } entry_kind;

pm_status pm_new_paths(pm_context *ctx, pm_flow_network *n, pm_paths *out) {
  const int32_t vertices = n->problem.a->vertices;
  *out = (pm_paths){.n = n};
  PM_NEW(ctx, out->step, vertices);
  PM_NEW(ctx, out->stale, vertices);
  PM_NEW(ctx, out->moved, vertices);
  return pm_new_frontier(ctx, ENTRIES * vertices, &out->frontier);
}

static double best_listed_value(const pm_flow_network *n, int32_t v) {
  const pm_flow_links list = n->shortlist[v];
  double best = n->empty[v] < n->most_empty[v] ? n->problem.log_alone[v] : -INFINITY;
  for (int32_t k = 0; k < list.size; k++)
    if (pm_link_value(n, list.link[k]) > best && !n->full[list.link[k].edge])
      best = pm_link_value(n, list.link[k]);
  return best;
}

pm_status pm_level_vertex(pm_context *ctx, pm_paths *p, int32_t v) {
  pm_flow_network *const n = p->n;
  if (best_listed_value(n, v) < n->rest[v]) PM_TRY(pm_renew_shortlist(ctx, n, v, false));
  const double best = pm_greater(best_listed_value(n, v), n->rest[v]);
  int64_t unseen = n->places[v] - n->need[v] - n->empty[v];
  /* With nothing to add, any price will do at which it gives up nothing. */
  if (best > -INFINITY) n->price[v] = -best;
  for (int32_t k = 0; unseen > 0; k++, pm_tick(ctx, 1)) {
    const pm_flow_link link = pm_link_at(n, v, k);
    const int64_t amount = pm_amount_on(n, link.edge);
    if (amount == 0) continue;
    unseen -= amount;
    if (best == -INFINITY) n->price[v] = pm_greater(n->price[v], -pm_link_value(n, link));
    else if (pm_link_value(n, link) < best)
      pm_drop_flow(n, link.other, pm_held_index(ctx, n, link.other, link.edge), amount);
  }
  if (n->empty[v] > 0 && pm_empty_value(n, v) < 0) {
    if (best == -INFINITY) n->price[v] = -n->problem.log_alone[v];
    else pm_leave_empty(n, v, -n->empty[v]);
  }
  p->stale[v] = false;
  return PM_OK;
}

/* Costs that rounding has left a little below 0 count as 0. */
static inline double extend(double length, double cost) {
  return cost > 0 ? length + cost : length;
}

static inline void offer_end(pm_paths *p, int32_t v, double length) {
  if (length < p->length) p->length = length, p->end = v;
}

static inline void offer_active_end(pm_paths *p, int32_t v, double length) {
  if (p->n->empty[v] < p->n->most_empty[v])
    offer_end(p, v, extend(length, -pm_empty_value(p->n, v)));
}

/* An active vertex that a search has reached. */
typedef struct {
  int32_t vertex;
  double length, price, rounding;
} origin;

static double rounding_at(const pm_flow_network *n, int32_t v) {
  const pm_flow_links list = n->shortlist[v];
  return list.size == 0 ? 0 : pm_rounding_of(fabs(n->price[v]) + fabs(list.link[0].weight));
}

static origin origin_at(const pm_paths *p, int32_t v) {
  return (origin){v, p->frontier.length[v], p->n->price[v], rounding_at(p->n, v)};
}

/* Of a path that goes on by an edge of this value. */
static inline double length_by(const pm_paths *p, origin from, double value) {
  const double cost = -(value + from.price);
  return pm_greater(from.length + (cost > from.rounding ? cost : 0), p->frontier.now);
}

static inline void add_edge(pm_paths *p, origin from, pm_flow_link link) {
  const pm_flow_network *const n = p->n;
  const int32_t w = link.other;
  const double length = length_by(p, from, pm_link_value(n, link));
  if (length >= p->length || length >= p->frontier.length[w] || n->full[link.edge]) return;
  pm_offer_path(&p->frontier, w, length, from.vertex);
  p->step[w] = link;
  if (n->need[w] > 0) offer_end(p, w, length);
  else if (n->empty[w] > 0) offer_end(p, w, extend(length, pm_empty_value(n, w)));
}

static void follow_shortlist(pm_context *ctx, pm_paths *p, int32_t v, entry_kind next) {
  const pm_flow_network *const n = p->n;
  const pm_flow_links list = n->shortlist[v];
  const origin from = origin_at(p, v);
  for (int32_t k = 0; k < list.size; k++) add_edge(p, from, list.link[k]);
  const double least = length_by(p, from, n->rest[v]);
  if (least < p->length)
    pm_reach(&p->frontier, (int32_t)next * n->problem.a->vertices + v, least, v);
  pm_tick(ctx, VERTEX_WORK + EDGE_WORK * list.size);
}

static void follow_all_edges(pm_context *ctx, pm_paths *p, int32_t v) {
  const origin from = origin_at(p, v);
  const int32_t degree = p->n->degree[v];
  for (int32_t k = 0; k < degree; k++) add_edge(p, from, pm_link_at(p->n, v, k));
  pm_tick(ctx, VERTEX_WORK + EDGE_WORK * degree);
}

static void follow_held_edges(pm_context *ctx, pm_paths *p, int32_t w) {
  const pm_flow_network *const n = p->n;
  const pm_flow_links held = n->held[w];
  for (int32_t k = 0; k < held.size; k++) {
    const pm_flow_link link = held.link[k];
    const int32_t v = link.other;
    const double length = extend(p->frontier.now, (link.weight + n->price[w]) + n->price[v]);
    if (length >= p->length || p->stale[v] || !pm_offer_path(&p->frontier, v, length, w)) continue;
    p->step[v] = link;
    offer_active_end(p, v, length);
  }
  pm_tick(ctx, VERTEX_WORK + 2 * EDGE_WORK * held.size);
}

/* Leaves an infinite `length` if there is no path. */
static pm_status find_path(pm_context *ctx, pm_paths *p) {
  const int32_t vertices = p->n->problem.a->vertices;
  p->length = INFINITY;
  pm_restart_frontier(&p->frontier, p->root);
  offer_active_end(p, p->root, 0);
  for (int32_t v; (v = pm_take_next(&p->frontier, p->length)) >= 0;) {
    if (v >= STILL_UNLISTED * vertices) {
      follow_all_edges(ctx, p, v - STILL_UNLISTED * vertices);
    } else if (v >= vertices) {
      PM_TRY(pm_renew_shortlist(ctx, p->n, v - vertices, false));
      follow_shortlist(ctx, p, v - vertices, STILL_UNLISTED);
    } else if (pm_is_active(p->n, v)) {
      follow_shortlist(ctx, p, v, UNLISTED);
    } else {
      follow_held_edges(ctx, p, v);
    }
  }
  return PM_OK;
}

static void move_prices(const pm_paths *p) {
  const pm_frontier *const f = &p->frontier;
  for (const int32_t *v = f->reached; v < f->reached + f->count; v++) {
    const double change = p->length - f->length[*v];
    if (*v >= p->n->problem.a->vertices || change <= 0) continue;
    p->n->price[*v] += pm_is_active(p->n, *v) ? change : -change;
    p->moved[*v] += change;
  }
}

/* The most that a passive vertex can take at the end of a path. */
static int64_t opening_at(const pm_flow_network *n, int32_t w) {
  return n->need[w] > 0 ? n->need[w] : n->empty[w];
}

static pm_status follow_path(pm_context *ctx, const pm_paths *p, int64_t amount) {
  pm_flow_network *const n = p->n;
  const int32_t end = p->end, *const via = p->frontier.via;
  const bool active = pm_is_active(n, end);
  amount = pm_min64(amount, active ? n->most_empty[end] - n->empty[end] : opening_at(n, end));
  for (int32_t v = end; v != p->root && amount > 1; v = via[v]) {
    const int32_t e = p->step[v].edge;
    amount = pm_min64(amount, pm_is_active(n, v) ? pm_amount_on(n, e) : pm_room_on(n, e));
  }
  if (active || n->need[end] == 0) pm_leave_empty(n, end, active ? amount : -amount);
  for (int32_t v = end; v != p->root; v = via[v]) {
    if (!pm_is_active(n, v)) PM_TRY(pm_add_flow(ctx, n, via[v], p->step[v], amount));
    else pm_drop_flow(n, via[v], pm_held_index(ctx, n, via[v], p->step[v].edge), amount);
  }
  return PM_OK;
}

/* Takes all the paths of one listed edge that cost nothing, which saves a search for each. */
static pm_status take_free_edges(pm_context *ctx, pm_flow_network *n, int32_t v, int64_t left) {
  const pm_flow_links list = n->shortlist[v];
  const double rounding = rounding_at(n, v);
  for (int32_t k = 0; k < list.size && n->need[v] > left; k++) {
    const pm_flow_link link = list.link[k];
    const int32_t w = link.other;
    if (pm_link_value(n, link) + n->price[v] < -rounding || n->full[link.edge]) continue;
    if (n->need[w] == 0 && (n->empty[w] == 0 || pm_empty_value(n, w) > 0)) continue;
    const int64_t room = pm_min64(pm_room_on(n, link.edge), opening_at(n, w));
    const int64_t amount = pm_min64(n->need[v] - left, room);
    if (n->need[w] == 0) pm_leave_empty(n, w, -amount);
    PM_TRY(pm_add_flow(ctx, n, v, link, amount));
  }
  pm_tick(ctx, EDGE_WORK * list.size);
  return PM_OK;
}

pm_status pm_serve_vertex(pm_context *ctx, pm_paths *p, int32_t v, int64_t left, double deadline) {
  pm_flow_network *const n = p->n;
  p->root = v;
  while (n->need[v] > left) {
    PM_TRY(take_free_edges(ctx, n, v, left));
    if (n->need[v] <= left) break;
    if (ctx->spent > deadline) return PM_TOO_LARGE;
    PM_TRY(find_path(ctx, p));
    if (p->length == INFINITY) break;
    move_prices(p);
    PM_TRY(follow_path(ctx, p, n->need[v] - left));
  }
  return PM_OK;
}
