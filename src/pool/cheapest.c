/* During a search, a node's true price is its `price` plus its sign times the time; a vertex has
 * the sign of its outermost node. An event's item is an arc from an outer node, or ~ an inner
 * blossom. Events are never withdrawn, and each is checked when its time comes. */
#include "pool/cheapest.h"

enum { NONE = -1, INNER = -1, FREE = 0, OUTER = 1 };

static int32_t tail_of(const pm_cheapest *c, int32_t arc) {
  return (arc % 2 == 0 ? c->graph->row : c->graph->column)[arc / 2];
}

static int32_t node_from(const pm_cheapest *c, int32_t arc) {
  return c->now.node[tail_of(c, arc)].top;
}

static int32_t node_to(const pm_cheapest *c, int32_t arc) { return node_from(c, arc ^ 1); }

static int32_t arc_from(const pm_cheapest *c, int32_t v, int32_t edge) {
  return 2 * edge + (c->graph->row[edge] != v);
}

/* The next vertex of a node, or NONE. */
static int32_t vertex_after(const pm_cheapest *c, int32_t node, int32_t v) {
  return v == c->now.node[node].last ? NONE : c->now.node[v].after;
}

static int64_t price_of(const pm_cheapest *c, int32_t v) {
  const pm_node *const node = c->now.node;
  return node[v].price + node[node[v].top].sign * c->time;
}

/* For an edge between two outermost nodes. */
static int64_t slack_of(const pm_cheapest *c, int32_t edge) {
  return c->cost[edge] - price_of(c, c->graph->row[edge]) - price_of(c, c->graph->column[edge]);
}

static void set_sign(pm_context *ctx, pm_cheapest *c, int32_t b, int32_t sign) {
  pm_node *const node = c->now.node;
  const int64_t change = (node[b].sign - sign) * c->time;
  if (b >= c->graph->vertices) node[b].price += change;
  for (int32_t v = node[b].first; v != NONE && change != 0;
       v = vertex_after(c, b, v), pm_tick(ctx, 2))
    node[v].price += change;
  node[b].sign = sign;
  if (!c->is_listed[b]) c->is_listed[c->labelled[c->count++] = b] = true;
}

/* Adds the events of the edges between a node's vertices and outer or free nodes. None matters
 * after the deadline, when an unmatched node will have been reached. */
static pm_status watch_edges(pm_context *ctx, pm_cheapest *c, int32_t b) {
  const pm_assignment *const g = c->graph;
  const pm_node *const node = c->now.node;
  for (int32_t v = node[b].first; v != NONE; v = vertex_after(c, b, v))
    for (int32_t k = g->first[v]; k < g->first[v + 1]; k++, pm_tick(ctx, 8)) {
      const int32_t e = g->edge[k], w = pm_other_end(g, e, v), own = node[v].top,
                    other = node[w].top;
      const int32_t speed = node[own].sign + node[other].sign;
      if (speed <= 0 || own == other || c->closed[e] || node[w].gone) continue;
      const int64_t time = c->time + slack_of(c, e) / speed;
      if (time >= c->deadline) continue;
      if (speed == 1 && node[other].sign == FREE && node[other].match == NONE) c->deadline = time;
      PM_TRY(pm_push(ctx, &c->events,
                     (pm_heap_entry){time, arc_from(c, node[own].sign == OUTER ? v : w, e)}));
    }
  return PM_OK;
}

static pm_status make_inner(pm_context *ctx, pm_cheapest *c, int32_t b, int32_t entry) {
  pm_node *const own = c->now.node + b;
  set_sign(ctx, c, b, INNER);
  own->entry = entry;
  return b < c->graph->vertices ? PM_OK : pm_push(ctx, &c->events, (pm_heap_entry){own->price, ~b});
}

static void set_top(pm_context *ctx, pm_cheapest *c, int32_t b) {
  for (int32_t v = c->now.node[b].first; v != NONE; v = vertex_after(c, b, v), pm_tick(ctx, 2))
    c->now.node[v].top = b;
}

/* Makes the children of a free blossom outermost, matches them, and returns the one that keeps the
 * blossom's match. */
static int32_t dissolve(pm_context *ctx, pm_cheapest *c, int32_t b) {
  pm_node *const node = c->now.node;
  int32_t base = node[b].match == NONE ? node[b].first : tail_of(c, node[b].match);
  while (node[base].parent != b) base = node[base].parent;
  for (int32_t child = base; node[child].parent == b; child = node[child].next) {
    node[child].parent = NONE;
    set_top(ctx, c, child);
  }
  node[base].match = node[b].match;
  for (int32_t child = node[base].next; child != base; child = node[node[child].next].next) {
    node[child].match = node[child].link;
    node[node[child].next].match = node[child].link ^ 1;
  }
  node[b].next = c->now.spare;
  c->now.spare = b;
  return base;
}

/* The tree now runs through the blossom by the path of even length from its entry to its base. */
static pm_status expand(pm_context *ctx, pm_cheapest *c, int32_t b) {
  const pm_node *const node = c->now.node;
  int32_t entry = node[b].entry;
  set_sign(ctx, c, b, FREE);
  const int32_t base = dissolve(ctx, c, b);
  for (int32_t inner = node_to(c, entry);; inner = node_to(c, entry)) {
    PM_TRY(make_inner(ctx, c, inner, entry));
    if (inner == base) break;
    const int32_t outer = node_to(c, node[inner].match);
    set_sign(ctx, c, outer, OUTER);
    entry = node[inner].next == outer ? node[outer].link : node[node[outer].previous].link ^ 1;
  }
  for (int32_t child = node[base].next; child != base; child = node[child].next)
    if (node[child].sign != INNER) PM_TRY(watch_edges(ctx, c, child));
  return PM_OK;
}

/* The outer node two steps nearer the root, or NONE. */
static int32_t outer_above(const pm_cheapest *c, int32_t b) {
  const pm_node *const node = c->now.node;
  return node[b].match == NONE ? NONE : node_from(c, node[node_to(c, node[b].match)].entry);
}

static int32_t meeting_point(pm_cheapest *c, int32_t a, int32_t b) {
  for (c->visits++;;) {
    if (a != NONE && c->now.node[a].visit == c->visits) return a;
    if (a != NONE) c->now.node[a].visit = c->visits;
    const int32_t next = a == NONE ? NONE : outer_above(c, a);
    a = b, b = next;
  }
}

static void add_link(pm_cheapest *c, int32_t arc) {
  const int32_t from = node_from(c, arc), to = node_to(c, arc);
  c->now.node[from].link = arc, c->now.node[from].next = to, c->now.node[to].previous = from;
}

/* Makes a blossom of the cycle that this arc closes between two outer nodes. */
static pm_status shrink(pm_context *ctx, pm_cheapest *c, int32_t arc) {
  pm_node *const node = c->now.node;
  const int32_t ends[2] = {node_to(c, arc), node_from(c, arc)};
  const int32_t base = meeting_point(c, ends[0], ends[1]), b = c->now.spare;
  add_link(c, arc);
  for (int32_t back = 0; back < 2; back++)
    for (int32_t outer = ends[back]; outer != base; outer = outer_above(c, outer)) {
      add_link(c, node[outer].match ^ back);
      add_link(c, node[node_to(c, node[outer].match)].entry ^ 1 ^ back);
    }
  c->now.spare = node[b].next;
  node[b] = (pm_node){.match = node[base].match, .parent = NONE, .first = node[base].first};
  /* The children that were inner keep an entry, by which they are told apart below. */
  for (int32_t child = base, last = NONE; last == NONE || child != base; child = node[child].next) {
    if (node[child].sign == OUTER) node[child].entry = NONE;
    set_sign(ctx, c, child, FREE);
    if (last != NONE) node[last].after = node[child].first;
    node[b].last = last = node[child].last;
    node[child].parent = b;
  }
  set_top(ctx, c, b);
  set_sign(ctx, c, b, OUTER);
  for (int32_t child = node[base].next; child != base; child = node[child].next)
    if (node[child].entry != NONE) PM_TRY(watch_edges(ctx, c, child));
  return PM_OK;
}

static void augment(pm_cheapest *c, int32_t arc) {
  pm_node *const node = c->now.node;
  while (arc != NONE) {
    const int32_t old = node[node_from(c, arc)].match;
    node[node_from(c, arc)].match = arc, node[node_to(c, arc)].match = arc ^ 1;
    arc = old == NONE ? NONE : node[node_to(c, old)].entry;
  }
}

static pm_status handle_event(pm_context *ctx, pm_cheapest *c, int32_t item, bool *found) {
  const pm_node *const node = c->now.node;
  if (item < 0)
    return node[~item].sign == INNER && node[~item].price == c->time ? expand(ctx, c, ~item)
                                                                     : PM_OK;
  const int32_t to = node_to(c, item);
  if (to == node_from(c, item) || node[to].sign == INNER || slack_of(c, item / 2) != 0)
    return PM_OK;
  if (node[to].sign == OUTER) return shrink(ctx, c, item);
  *found = node[to].match == NONE;
  if (*found) {
    augment(c, item);
    return PM_OK;
  }
  PM_TRY(make_inner(ctx, c, to, item));
  set_sign(ctx, c, node_to(c, node[to].match), OUTER);
  return watch_edges(ctx, c, node_to(c, node[to].match));
}

static pm_status search(pm_context *ctx, pm_cheapest *c, int32_t root, bool *found) {
  *found = false;
  c->events.size = c->time = 0;
  c->deadline = c->leeway + 1;
  set_sign(ctx, c, root, OUTER);
  PM_TRY(watch_edges(ctx, c, root));
  for (; !*found && c->events.size > 0 && ctx->spent < c->limit; pm_tick(ctx, 60)) {
    const pm_heap_entry event = pm_pop(&c->events);
    if (event.key > c->leeway) break;
    c->time = event.key;
    PM_TRY(handle_event(ctx, c, (int32_t)event.item, found));
  }
  c->leeway -= c->time;
  for (int32_t k = 0; k < c->count; k++) set_sign(ctx, c, c->labelled[k], FREE);
  for (c->visits = 0; c->count > 0; c->count--) {
    c->is_listed[c->labelled[c->count - 1]] = false;
    c->now.node[c->labelled[c->count - 1]].visit = 0;
  }
  return PM_OK;
}

pm_status pm_solve_cheapest(pm_context *ctx, pm_cheapest *c, bool *found) {
  const pm_node *const node = c->now.node;
  *found = true;
  for (int32_t v = 0; v < c->graph->vertices && *found; v++, pm_tick(ctx, 2))
    if (!node[v].gone && node[node[v].top].match == NONE)
      PM_TRY(search(ctx, c, node[v].top, found));
  return PM_OK;
}

/* Raises a vertex's price until an edge has no slack, and matches it by such an edge if it can. */
static void start_greedily(pm_context *ctx, pm_cheapest *c, int32_t v) {
  const pm_assignment *const g = c->graph;
  pm_node *const node = c->now.node;
  int64_t least = INT64_MAX;
  for (int32_t k = g->first[v]; k < g->first[v + 1]; k++, pm_tick(ctx, 10))
    least = pm_min64(least, slack_of(c, g->edge[k]));
  if (least < INT64_MAX) node[v].price += least;
  for (int32_t k = g->first[v]; k < g->first[v + 1] && node[v].match == NONE; k++) {
    const int32_t arc = arc_from(c, v, g->edge[k]);
    if (slack_of(c, g->edge[k]) == 0 && node[node_to(c, arc)].match == NONE) augment(c, arc);
  }
}

pm_status pm_new_cheapest(pm_context *ctx, const pm_assignment *graph, const int64_t *cost,
                          pm_cheapest *out) {
  const int32_t n = graph->vertices;
  *out = (pm_cheapest){
      .graph = graph, .cost = cost, .now.spare = n, .limit = INFINITY, .leeway = PM_ANY_COST};
  PM_NEW(ctx, out->closed, graph->edges);
  PM_NEW(ctx, out->now.node, 2.0 * n);
  PM_NEW(ctx, out->labelled, 2.0 * n);
  PM_NEW(ctx, out->is_listed, 2.0 * n);
  for (int32_t v = 0; v < n; v++) {
    int64_t least = pm_edges_at(graph, v) > 0 ? INT64_MAX : 0;
    for (int32_t k = graph->first[v]; k < graph->first[v + 1]; k++, pm_tick(ctx, 5))
      least = pm_min64(least, cost[graph->edge[k]]);
    out->now.node[v] = (pm_node){least / 2, NONE, NONE, .first = v, .last = v, .top = v};
    out->now.node[n + v].next = n + v + 1;
  }
  for (int32_t v = 0; v < n; v++)
    if (out->now.node[v].match == NONE) start_greedily(ctx, out, v);
  return PM_OK;
}

static void unmatch(pm_cheapest *c, int32_t b) {
  pm_node *const node = c->now.node;
  if (node[b].match != NONE) node[node_to(c, node[b].match)].match = NONE;
  node[b].match = NONE;
}

/* Without a blossom's price, the edges out of it gain slack, and those inside it keep theirs. */
void pm_release_vertex(pm_context *ctx, pm_cheapest *c, int32_t v) {
  pm_node *const node = c->now.node;
  for (int32_t b = node[v].top; b != v; b = node[v].top) {
    for (int32_t w = node[b].first; w != NONE; w = vertex_after(c, b, w))
      node[w].price -= node[b].price;
    c->leeway += node[b].price;
    if (node[b].price > 0) unmatch(c, b);
    dissolve(ctx, c, b);
  }
  unmatch(c, v);
}

void pm_read_matching(pm_context *ctx, pm_cheapest *c) {
  for (int32_t v = 0; v < c->graph->vertices; v++)
    while (c->now.node[v].top != v) dissolve(ctx, c, c->now.node[v].top);
}
