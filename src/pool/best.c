#include "pool/best.h"

#include <string.h>

#include "pool/cheapest.h"
#include "pool/cut.h"

/* A pairing that has been found. It is the best of those that make the choices of its `parent`
 * before the person `pivot`, and differ from it there. Its choices are each person's edge, in the
 * first copy. */
typedef struct {
  int32_t parent, pivot;
} ancestry;

typedef struct {
  const pm_assignment *people;
  pm_assignment graph;
  pm_cheapest solver;
  pm_prices root, part; /* the solutions of the whole problem, and of the part being split */
  pm_heap parts;        /* an item is the parent times the people, plus the pivot */
  pm_heap dearest;      /* minus the lowest costs so far, of at most `wanted` pairings */
  int32_t wanted, count, room;
  ancestry *ancestry;
  int32_t *choice;
} ranking;

static double log_gain(const ranking *r, int32_t e) {
  const pm_assignment *const a = r->people;
  if (e >= 2 * a->edges) return 2 * pm_wide_log(a->alone[r->graph.row[e]]);
  return a->weight == NULL ? 0 : pm_wide_log(a->weight[e % a->edges]);
}

/* The unit is a power of 2, so that whole log weights keep their ties. */
static pm_status start_solver(pm_context *ctx, const pm_pool *pool, ranking *r) {
  double top = -INFINITY, bottom = INFINITY;
  int64_t *cost;
  int exponent = 0;
  r->people = &pool->people;
  PM_TRY(pm_double_people(ctx, r->people, &r->graph));
  PM_NEW(ctx, cost, r->graph.edges);
  for (int32_t e = 0; e < r->graph.edges; e++, pm_tick(ctx, 15)) {
    const double own = log_gain(r, e);
    top = fmax(top, own), bottom = fmin(bottom, own);
  }
  if (top > bottom) frexp(pm_most_cost(r->graph.vertices) / (top - bottom), &exponent);
  for (int32_t e = 0; e < r->graph.edges; e++, pm_tick(ctx, 25))
    cost[e] = 2 * (int64_t)round(ldexp(top - log_gain(r, e), exponent - 2));
  return pm_new_cheapest(ctx, &r->graph, cost, &r->solver);
}

static int32_t partner_by(const ranking *r, int32_t v, int32_t edge) {
  return edge >= r->people->edges ? PM_ALONE : pm_other_end(r->people, edge, v);
}

pm_status pm_best_pairing(pm_context *ctx, const pm_pool *pool, double work,
                          const int32_t **partner) {
  int32_t *out;
  bool found = false;
  ranking r = {0};
  PM_NEW(ctx, out, pm_people(pool));
  const uint64_t mark = pm_mark(ctx);
  PM_TRY(start_solver(ctx, pool, &r));
  r.solver.limit = ctx->spent + work;
  PM_TRY(pm_solve_cheapest(ctx, &r.solver, &found));
  if (found) pm_read_matching(ctx, &r.solver);
  for (int32_t v = 0; found && v < pm_people(pool); v++)
    out[v] = partner_by(&r, v, r.solver.now.node[v].match / 2);
  pm_release(ctx, mark);
  *partner = found ? out : NULL;
  return PM_OK;
}

static void copy_prices(pm_context *ctx, const ranking *r, pm_prices *to, const pm_prices *from) {
  memcpy(to->node, from->node, 2 * (size_t)r->graph.vertices * sizeof *to->node);
  to->spare = from->spare;
  pm_tick(ctx, 8.0 * r->graph.vertices);
}

/* The edge in the other copy. A link is its own, as is every edge where there is one copy. */
static int32_t twin_of(const ranking *r, int32_t edge) {
  const bool copied = r->graph.vertices > r->people->vertices && edge < r->people->edges;
  return copied ? edge + r->people->edges : edge;
}

static void set_closed(ranking *r, int32_t edge, bool closed) {
  r->solver.closed[edge] = r->solver.closed[twin_of(r, edge)] = closed;
}

/* Frees the ends of an edge in each copy, and takes them out if the edge is to be `fixed`. */
static void release_edge(pm_context *ctx, ranking *r, int32_t edge, bool fixed) {
  const int32_t twin = twin_of(r, edge);
  const int32_t ends[] = {r->graph.row[edge], r->graph.column[edge], r->graph.row[twin],
                          r->graph.column[twin]};
  for (int32_t k = 0; k < 4; k++) {
    pm_release_vertex(ctx, &r->solver, ends[k]);
    r->solver.now.node[ends[k]].gone = fixed;
  }
}

static int32_t *choices_of(const ranking *r, int32_t pairing) {
  return r->choice + (int64_t)pairing * r->people->vertices;
}

/* Closes or opens the edges that a part forbids at its pivot: its parent's, and those that were
 * forbidden there before. */
static void forbid(ranking *r, ancestry part, bool closed) {
  for (ancestry at = part; at.parent >= 0 && at.pivot == part.pivot; at = r->ancestry[at.parent])
    set_closed(r, choices_of(r, at.parent)[part.pivot], closed);
}

/* Solves a part from the root's prices, and adds its best pairing to those found. */
static pm_status add_pairing(pm_context *ctx, ranking *r, ancestry part) {
  const int32_t n = r->people->vertices;
  bool found = false;
  if (r->count == r->room) {
    PM_RESIZE(ctx, r->ancestry, 2.0 * r->room + 1);
    PM_RESIZE(ctx, r->choice, (2.0 * r->room + 1) * n);
    r->room = 2 * r->room + 1;
  }
  copy_prices(ctx, r, &r->solver.now, &r->root);
  r->solver.leeway = PM_ANY_COST;
  for (int32_t v = 0; v < part.pivot; v++)
    release_edge(ctx, r, choices_of(r, part.parent)[v], true);
  for (ancestry at = part; at.parent >= 0 && at.pivot == part.pivot; at = r->ancestry[at.parent]) {
    const int32_t edge = choices_of(r, at.parent)[part.pivot];
    release_edge(ctx, r, edge, false);
  }
  forbid(r, part, true);
  PM_TRY(pm_solve_cheapest(ctx, &r->solver, &found));
  if (!found) return PM_INACCURATE;
  copy_prices(ctx, r, &r->part, &r->solver.now);
  pm_read_matching(ctx, &r->solver);
  for (int32_t v = 0; v < n; v++) {
    const pm_node *const node = r->solver.now.node + v;
    choices_of(r, r->count)[v] = node->gone ? choices_of(r, part.parent)[v] : node->match / 2;
  }
  r->ancestry[r->count++] = part;
  return PM_OK;
}

/* Of the solver's matching, with the fixed choices of the pairing `parent`. */
static int64_t read_cost(pm_context *ctx, ranking *r, int32_t parent) {
  int64_t sum = 0;
  pm_read_matching(ctx, &r->solver);
  for (int32_t v = 0; v < r->people->vertices; v++) {
    const pm_node *const node = r->solver.now.node + v;
    sum += r->solver.cost[node->gone ? choices_of(r, parent)[v] : node->match / 2];
  }
  return sum;
}

static pm_status note_cost(pm_context *ctx, ranking *r, int64_t cost) {
  PM_TRY(pm_push(ctx, &r->dearest, (pm_heap_entry){-cost, 0}));
  if (r->dearest.size > r->wanted) pm_pop(&r->dearest);
  return PM_OK;
}

/* How much more than `cost` a solution may cost and still be wanted. read_cost() counts a pair
 * twice, as the solver does only in a double. */
static int64_t leeway_over(const ranking *r, int64_t cost) {
  if (r->dearest.size < r->wanted) return PM_ANY_COST;
  return (-r->dearest.entry->key - cost) / (r->graph.vertices > r->people->vertices ? 1 : 2);
}

/* Offers the best of each part of the set whose best was found last, and has this cost. */
static pm_status split_part(pm_context *ctx, ranking *r, int64_t cost) {
  const int32_t n = r->people->vertices, own = r->count - 1;
  for (int32_t v = r->ancestry[own].pivot; v < n && leeway_over(r, cost) > 0; v++) {
    const int32_t edge = choices_of(r, own)[v];
    bool found = false;
    if (r->part.node[v].gone) continue;
    copy_prices(ctx, r, &r->solver.now, &r->part);
    r->solver.leeway = leeway_over(r, cost);
    release_edge(ctx, r, edge, false);
    set_closed(r, edge, true);
    PM_TRY(pm_solve_cheapest(ctx, &r->solver, &found));
    set_closed(r, edge, false);
    if (found) {
      const pm_heap_entry part = {read_cost(ctx, r, own), (int64_t)own * n + v};
      PM_TRY(pm_push(ctx, &r->parts, part));
      PM_TRY(note_cost(ctx, r, part.key));
    }
    copy_prices(ctx, r, &r->solver.now, &r->part);
    r->solver.leeway = PM_ANY_COST;
    release_edge(ctx, r, edge, true);
    PM_TRY(pm_solve_cheapest(ctx, &r->solver, &found));
    copy_prices(ctx, r, &r->part, &r->solver.now);
  }
  return PM_OK;
}

static pm_status rank(pm_context *ctx, ranking *r) {
  const int32_t n = r->people->vertices;
  bool found = false;
  PM_TRY(pm_solve_cheapest(ctx, &r->solver, &found));
  PM_NEW(ctx, r->root.node, 2.0 * r->graph.vertices);
  PM_NEW(ctx, r->part.node, 2.0 * r->graph.vertices);
  copy_prices(ctx, r, &r->root, &r->solver.now);
  for (ancestry part = {-1, 0}; found;) {
    PM_TRY(add_pairing(ctx, r, part));
    const int64_t cost = read_cost(ctx, r, r->count - 1);
    if (r->count == 1) PM_TRY(note_cost(ctx, r, cost));
    if (r->count < r->wanted) PM_TRY(split_part(ctx, r, cost));
    forbid(r, part, false);
    ctx->progress = (double)r->count / r->wanted;
    found = r->count < r->wanted && r->parts.size > 0;
    const int64_t item = found ? pm_pop(&r->parts).item : 0;
    if (found) part = (ancestry){(int32_t)(item / n), (int32_t)(item % n)};
  }
  return PM_OK;
}

pm_status pm_rank_pairings(pm_context *ctx, const pm_pool *whole, int32_t wanted, int32_t *count,
                           int32_t **partner) {
  pm_rest rest;
  ranking r = {.wanted = wanted};
  PM_TRY(pm_find_rest(ctx, whole, true, &rest));
  PM_TRY(pm_list_pool(ctx, &rest.pool));
  PM_TRY(start_solver(ctx, &rest.pool, &r));
  PM_TRY(rank(ctx, &r));
  *count = r.count;
  PM_NEW(ctx, *partner, (double)r.count * pm_people(whole));
  for (int32_t k = 0; k < r.count; k++, pm_tick(ctx, 10.0 * pm_people(whole))) {
    int32_t *const own = choices_of(&r, k);
    for (int32_t v = 0; v < pm_people(&rest.pool); v++) own[v] = partner_by(&r, v, own[v]);
    pm_join_rest(whole, &rest, own, *partner + (int64_t)k * pm_people(whole));
  }
  return PM_OK;
}
