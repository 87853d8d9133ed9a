#include "best/optimum.h"

#include "base/long_sum.h"
#include "base/random.h"
#include "base/sort.h"
#include "best/auction.h"
#include "best/paths.h"

/* The work that paths may take before an auction, for each edge and for each edge in use. It is
 * about half of what an auction takes. */
static const double EDGE_WORK = 10, USED_EDGE_WORK = 2000;
enum { MOST_AUCTIONS = 3 };
/* A large graph is served in runs of neighbouring vertices, which are close in memory too. */
enum { LONGEST_RUN = 64, FEWEST_RUNS = 4096 };
/* A need of at most this share of a place is put down to the rounding of caps. */
static const double ROUNDING = 1e-12;
/* A chance under this is only a trace of that rounding. */
static const double TRACE = 1e-13;
/* A price that is this many times a log weight costs too many of its digits. */
static const double VAST = 1e4;
/* A side whose vertices have this many times more places than the other's is slow to be active. */
static const double LOPSIDED = 16;

typedef struct {
  double places, least; /* in all */
} side_totals;

static side_totals add_up(const pm_flow_network *n, pm_side side) {
  side_totals sum = {0};
  for (int32_t v = side.from; v < side.to; v++) {
    sum.places += (double)n->places[v];
    sum.least += (double)(n->places[v] - n->most_empty[v]);
  }
  return sum;
}

/* A search is short while the passive side has room, so the side with more to spare is passive. */
static bool should_swap(const pm_flow_network *n) {
  const pm_side rows = n->active.side, columns = n->passive.side;
  const side_totals own = add_up(n, rows), other = add_up(n, columns);
  const double ratio =
      own.places * pm_side_size(columns) / fmax(other.places * pm_side_size(rows), 1);
  if (ratio > LOPSIDED || ratio < 1 / LOPSIDED) return ratio > 1;
  return own.least != other.least ? own.least < other.least : own.places > other.places;
}

/* An optional passive vertex starts at the price where an empty place is worth 0. If there is none,
 * each starts where its best edge is, which takes away all that its edges have in common. */
static void set_first_prices(pm_context *ctx, const pm_flow_network *n) {
  const pm_side active = n->active.side, passive = n->passive.side;
  double highest = -INFINITY;
  for (int32_t w = passive.from; w < passive.to; w++)
    if (n->most_empty[w] > 0) highest = fmax(highest, n->price[w] = -n->problem.log_alone[w]);
  for (int32_t w = passive.from; w < passive.to; w++)
    if (n->most_empty[w] == 0) n->price[w] = highest > -INFINITY ? highest : INFINITY;
  if (highest > -INFINITY) return;
  for (int32_t v = active.from; v < active.to; v++) {
    const int32_t degree = n->degree[v];
    for (int32_t k = 0; k < degree; k++) {
      const pm_flow_link link = pm_link_at(n, v, k);
      n->price[link.other] = -pm_greater(link.weight, -n->price[link.other]);
    }
    pm_tick(ctx, 1.0 + degree);
  }
  for (int32_t w = passive.from; w < passive.to; w++)
    if (n->degree[w] == 0) n->price[w] = 0;
}

/* The vertices in a scattered order that is always the same. In their own order, each row of a long
 * chain could undo the work of all before it. */
static pm_status scatter(pm_context *ctx, int32_t vertices, int32_t **out) {
  const int32_t run = pm_min(1 + vertices / FEWEST_RUNS, LONGEST_RUN), runs = vertices / run;
  int32_t *order;
  PM_NEW(ctx, order, runs);
  PM_TRY(pm_identity(ctx, vertices, out));
  for (int32_t k = 1; k < runs; k++) {
    const int32_t other = (int32_t)((pm_mix((uint64_t)k) >> 32) * (uint64_t)(k + 1) >> 32);
    order[k] = order[other];
    order[other] = k;
  }
  for (int32_t k = 0; k < runs * run; k++) (*out)[k] = order[k / run] * run + k % run;
  pm_free(ctx, order);
  return PM_OK;
}

typedef struct {
  pm_paths paths;
  int32_t *order;
  pm_optimum *out;
} solver;

static pm_status serve_fully(pm_context *ctx, solver *s, int32_t v, double deadline) {
  const pm_flow_network *const n = s->paths.n;
  const pm_frontier *const f = &s->paths.frontier;
  const int64_t dust = (int64_t)(ROUNDING * (double)n->whole);
  PM_TRY(pm_serve_vertex(ctx, &s->paths, v, 0, deadline));
  for (int32_t k = 0; n->need[v] > dust && k < f->count; k++)
    if (pm_is_active(n, f->reached[k])) s->out->crowded[s->out->crowded_count++] = f->reached[k];
  return PM_OK;
}

static pm_status serve_side(pm_context *ctx, solver *s, double deadline) {
  const pm_flow_network *const n = s->paths.n;
  for (int32_t k = 0; k < n->problem.a->vertices && s->out->crowded_count == 0; k++) {
    const int32_t v = s->order[k];
    if (!pm_is_active(n, v)) continue;
    if (s->paths.stale[v]) PM_TRY(pm_level_vertex(ctx, &s->paths, v));
    PM_TRY(serve_fully(ctx, s, v, deadline));
  }
  return PM_OK;
}

/* A stale vertex that holds edges could block the only path. So each at first only makes up for
 * what it has given up, which it can always do by taking that back. */
static pm_status repair_side(pm_context *ctx, solver *s, double deadline) {
  const pm_flow_network *const n = s->paths.n;
  for (int32_t k = 0; k < n->problem.a->vertices; k++) {
    const int32_t v = s->order[k];
    const int64_t before = n->need[v];
    if (!pm_is_active(n, v)) continue;
    PM_TRY(pm_level_vertex(ctx, &s->paths, v));
    PM_TRY(pm_serve_vertex(ctx, &s->paths, v, before, deadline));
  }
  return PM_OK;
}

static pm_status serve_both_sides(pm_context *ctx, solver *s, bool again, double deadline) {
  pm_flow_network *const n = s->paths.n;
  for (int32_t v = 0; v < n->problem.a->vertices; v++) s->paths.stale[v] = pm_is_active(n, v);
  if (again) PM_TRY(repair_side(ctx, s, deadline));
  PM_TRY(serve_side(ctx, s, deadline));
  bool needs = false;
  for (int32_t w = n->passive.side.from; w < n->passive.side.to; w++)
    needs = needs || n->need[w] > 0;
  if (!needs || s->out->crowded_count > 0) return PM_OK;
  PM_TRY(pm_swap_sides(ctx, n));
  return serve_side(ctx, s, deadline);
}

static double patience(const pm_flow_network *n) {
  const pm_assignment *const a = n->problem.a;
  double caps = n->cap == NULL ? a->edges : 0;
  for (int32_t e = 0; n->cap != NULL && e < a->edges; e++) caps += (double)n->cap[e];
  const double filled = fmin(add_up(n, n->active.side).places, add_up(n, n->passive.side).places);
  return EDGE_WORK * a->edges + USED_EDGE_WORK * fmin(filled / fmax(caps, 1), 1) * a->edges;
}

/* The furthest that a price has moved since this was last asked. */
static double take_scale(const solver *s) {
  double scale = 0;
  for (int32_t v = 0; v < s->paths.n->problem.a->vertices; v++)
    scale = pm_greater(scale, s->paths.moved[v]), s->paths.moved[v] = 0;
  return scale;
}

static pm_status solve(pm_context *ctx, solver *s, double deadline) {
  pm_flow_network *const n = s->paths.n;
  const int32_t first = n->active.side.from;
  double work = patience(n);
  for (int32_t auctions = 0, attempt = 0;; attempt++, work *= 2) {
    const double pause = auctions < MOST_AUCTIONS ? ctx->spent + work : INFINITY;
    const pm_status status = serve_both_sides(ctx, s, attempt > 0, fmin(pause, deadline));
    if (status != PM_TOO_LARGE || ctx->spent > deadline) return status;
    const double scale = take_scale(s);
    if (scale == 0) continue; /* there are only ties so far, which prices do not help */
    if (n->active.side.from != first) PM_TRY(pm_swap_sides(ctx, n));
    PM_TRY(pm_hold_auction(ctx, n, scale, 2 * work, deadline));
    auctions++;
  }
}

/* A problem that is `priced` already starts from prices of 0. */
static pm_status find_optimum(pm_context *ctx, const pm_flow_problem *problem, double limit,
                              bool priced, pm_optimum *out) {
  const double deadline = ctx->spent + limit;
  pm_flow_network *const n = &out->network;
  solver s = {.out = out};
  out->crowded_count = 0;
  PM_NEW(ctx, out->crowded, problem->a->vertices);
  PM_TRY(pm_new_flow_network(ctx, problem, n));
  for (int32_t v = 0; v < problem->a->vertices; v++) {
    if (n->most_empty[v] >= 0) continue;
    out->crowded[out->crowded_count++] = v;
    return PM_OK;
  }
  if (should_swap(n)) PM_TRY(pm_swap_sides(ctx, n));
  if (!priced) set_first_prices(ctx, n);
  pm_clear_flow(ctx, n);
  PM_TRY(pm_new_paths(ctx, n, &s.paths));
  PM_TRY(scatter(ctx, problem->a->vertices, &s.order));
  return solve(ctx, &s, deadline);
}

pm_status pm_find_optimum(pm_context *ctx, const pm_flow_problem *problem, double limit,
                          pm_optimum *out) {
  return find_optimum(ctx, problem, limit, false, out);
}

/* The price of an optional vertex may have started where an empty place is worth 0. */
static double size_of_price(const pm_flow_network *n, int32_t v) {
  return pm_greater(fabs(n->price[v]), n->most_empty[v] > 0 ? fabs(n->problem.log_alone[v]) : 0);
}

static bool has_vast_prices(const pm_flow_network *n) {
  for (int32_t w = n->passive.side.from; w < n->passive.side.to; w++)
    for (int32_t k = 0; k < n->held[w].size; k++) {
      const pm_flow_link link = n->held[w].link[k];
      const double price = pm_greater(size_of_price(n, w), size_of_price(n, link.other));
      if (price > VAST * pm_greater(fabs(link.weight), 1)) return true;
    }
  return false;
}

pm_status pm_refine_optimum(pm_context *ctx, pm_optimum *best) {
  const pm_flow_network *const n = &best->network;
  pm_flow_problem priced = n->problem;
  const pm_assignment *const a = priced.a;
  double *log_edge, *log_alone;
  if (best->crowded_count > 0 || priced.log_edge == NULL || !has_vast_prices(n)) return PM_OK;
  PM_NEW(ctx, log_edge, a->edges);
  PM_NEW(ctx, log_alone, a->vertices);
  for (int32_t v = 0; v < a->vertices; v++) log_alone[v] = pm_empty_value(n, v);
  for (int32_t i = 0; i < a->rows; i++)
    for (int32_t e = a->start[i]; e < a->start[i + 1]; e++, pm_tick(ctx, 3)) {
      pm_long_sum sum = {priced.log_edge[e], 0};
      pm_add_term(&sum, n->price[i]);
      pm_add_term(&sum, n->price[pm_column_vertex(a, e)]);
      log_edge[e] = pm_long_total(sum);
    }
  priced.log_edge = log_edge, priced.log_alone = log_alone;
  return find_optimum(ctx, &priced, INFINITY, true, best);
}

pm_status pm_adopt_flow(pm_context *ctx, const pm_flow_problem *problem, const bool *used,
                        pm_optimum *out) {
  const pm_assignment *const a = problem->a;
  pm_flow_network *const n = &out->network;
  out->crowded_count = 0;
  PM_TRY(pm_new_flow_network(ctx, problem, n));
  for (int32_t i = 0; i < a->rows; i++)
    for (int32_t e = a->start[i]; e < a->start[i + 1]; e++, pm_tick(ctx, 2))
      if (used[e] && !n->full[e])
        n->full[e] = true, n->need[i]--, n->need[pm_column_vertex(a, e)]--;
  for (int32_t v = 0; v < a->vertices; v++) pm_leave_empty(n, v, n->need[v]);
  return PM_OK;
}

void pm_write_chances(pm_context *ctx, const pm_flow_network *n, double *chance) {
  for (int32_t e = 0; e < n->problem.a->edges; e++, pm_tick(ctx, 2)) {
    const double own = (double)n->amount[e] / (double)n->whole;
    if (n->included != NULL && n->included[e]) chance[e] = 1;
    else chance[e] = own < TRACE ? 0 : fmin(own, n->problem.cap[e]);
  }
}
