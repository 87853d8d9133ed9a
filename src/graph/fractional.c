#include "graph/fractional.h"

/* The factor by which the margin falls in each round of pooling; and the most rounds of pushing. */
enum { FALL = 8, MOST_ROUNDS = 100 };
enum { UNSEEN = -2, ROOT = -1 };

typedef struct {
  const pm_assignment *graph;
  pm_fractional *x;
  /* An excess is a load that is too high on this side, or too low on the other. Lowering a share
   * moves one from the first kind to the second, and raising a share moves it back. */
  pm_side full;
  int32_t *queue, size, *toward; /* the vertices of a search; the edge by which it reached each */
  double work;                   /* that is left */
} repair;

static bool is_full_side(const repair *r, int32_t v) { return v >= r->full.from && v < r->full.to; }

static int64_t empty_places(const repair *r, int32_t v) {
  return r->graph->takes[v] * PM_WHOLE - r->x->load[v];
}

static int64_t below_least(const repair *r, int32_t v) {
  return pm_least_load(r->graph, v) * PM_WHOLE - r->x->load[v];
}

/* The change that the vertex's load needs. */
static int64_t fault(const repair *r, int32_t v) {
  return below_least(r, v) > 0 ? below_least(r, v) : pm_min64(empty_places(r, v), 0);
}

/* Whether the vertex can take up a fault of this size, of either sign. */
static bool has_leeway(const repair *r, int32_t v, int64_t size) {
  return pm_is_optional(r->graph, v) && empty_places(r, v) >= size &&
         (!pm_has_least(r->graph, v) || below_least(r, v) <= -size);
}

/* It is negative where there is room. */
static int64_t excess(const repair *r, int32_t v) {
  return is_full_side(r, v) ? -empty_places(r, v) : below_least(r, v);
}

static bool has_fault(const repair *r) {
  for (int32_t v = 0; v < r->graph->vertices; v++)
    if (fault(r, v) != 0) return true;
  return false;
}

static bool has_excess(const repair *r) {
  for (int32_t v = 0; v < r->graph->vertices; v++)
    if (excess(r, v) > 0) return true;
  return false;
}

static void reach(repair *r, int32_t v, int32_t by) { r->toward[r->queue[r->size++] = v] = by; }

/* Whether v may be mended by this edge: its share is `margin` away from 0 and 1 or, with no margin,
 * it can carry an excess away from v. */
static bool is_open(const repair *r, int32_t v, int32_t e, int64_t margin) {
  const int64_t share = r->x->share[e];
  if (margin > 0) return share >= margin && share <= PM_WHOLE - margin;
  return is_full_side(r, v) ? share > 0 : share < PM_WHOLE;
}

/* Goes on breadth first from the vertices at `head` in the queue and after it. */
static void search(pm_context *ctx, repair *r, int32_t head, int64_t margin) {
  const pm_assignment *const a = r->graph;
  for (; head < r->size && r->size < a->vertices; head++) {
    const int32_t v = r->queue[head];
    for (int32_t k = a->first[v]; k < a->first[v + 1]; k++) {
      const int32_t e = a->edge[k], u = pm_other_end(a, e, v);
      if (r->toward[u] == UNSEEN && is_open(r, u, e, margin)) reach(r, u, e);
    }
    r->work -= 20 + 5.0 * pm_edges_at(a, v);
    pm_tick(ctx, 20 + 5.0 * pm_edges_at(a, v));
  }
}

/* Changes the share of the edge by which the search reached v, as far as it can. */
static void mend(const repair *r, int32_t v) {
  const int32_t e = r->toward[v];
  if (e == ROOT) return;
  const int64_t wanted = r->x->share[e] + fault(r, v);
  const int64_t change = (wanted < 0 ? 0 : wanted > PM_WHOLE ? PM_WHOLE : wanted) - r->x->share[e];
  r->x->share[e] += change;
  r->x->load[v] += change;
  r->x->load[pm_other_end(r->graph, e, v)] += change;
}

static void pool_faults(pm_context *ctx, repair *r, int64_t margin) {
  const pm_assignment *const a = r->graph;
  r->size = 0;
  for (int32_t v = 0; v < a->vertices; v++)
    if (has_leeway(r, v, margin)) reach(r, v, ROOT);
    else r->toward[v] = UNSEEN;
  search(ctx, r, 0, margin);
  for (int32_t v = 0; v < a->vertices; v++) {
    if (r->toward[v] != UNSEEN) continue;
    reach(r, v, ROOT);
    search(ctx, r, r->size - 1, margin);
  }
  while (r->size > 0) mend(r, r->queue[--r->size]);
}

/* This never puts a load past its other limit, so the two sides can take their turns once each. */
static void push_excess(pm_context *ctx, repair *r, bool of_rows) {
  r->full = pm_side_of(r->graph, of_rows);
  for (int32_t round = 0; round < MOST_ROUNDS && (round == 0 || r->work > 0) && has_excess(r);
       round++) {
    r->size = 0;
    for (int32_t v = 0; v < r->graph->vertices; v++)
      if (excess(r, v) < 0) reach(r, v, ROOT);
      else r->toward[v] = UNSEEN;
    search(ctx, r, 0, 0);
    while (r->size > 0)
      if (excess(r, r->queue[--r->size]) > 0) mend(r, r->queue[r->size]);
  }
}

pm_status pm_make_fractional(pm_context *ctx, const pm_assignment *a, const double *chance,
                             double work, pm_fractional *out) {
  repair r = {.graph = a, .x = out, .work = work};
  PM_NEW(ctx, out->share, a->edges);
  PM_NEW(ctx, out->load, a->vertices);
  PM_NEW(ctx, r.queue, a->vertices);
  PM_NEW(ctx, r.toward, a->vertices);
  for (int32_t e = 0; e < a->edges; e++, pm_tick(ctx, 10)) {
    out->share[e] = llround(fmin(fmax(chance[e], 0), 1) * PM_WHOLE);
    out->load[a->row[e]] += out->share[e];
    out->load[pm_column_vertex(a, e)] += out->share[e];
  }
  for (int64_t margin = PM_WHOLE / FALL; margin > 0 && has_fault(&r); margin /= FALL)
    pool_faults(ctx, &r, margin);
  push_excess(ctx, &r, true);
  push_excess(ctx, &r, false);
  out->feasible = !has_fault(&r);
  pm_free(ctx, r.queue);
  pm_free(ctx, r.toward);
  return PM_OK;
}
