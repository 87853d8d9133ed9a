#include "best/trim.h"

#include "base/frontier.h"
#include "graph/components.h"

/* On a graph with no more vertices than this, the searches would take longer than they save. */
enum { FEW_VERTICES = 300 };
/* The work that the searches may take, for each arc and in any case. */
static const double WORK_AN_ARC = 400, LEAST_WORK = 1e6;
/* A cycle is kept if it is over the limit by no more than this share, which rounding may cause. */
static const double LEEWAY = 1e-9;

/* The arcs by their tails, with those that can be followed backwards both ways. */
typedef struct {
  int32_t *start, *head, *move;
} by_tail;

static pm_status sort_by_tail(pm_context *ctx, const pm_residual_arcs *m, by_tail *out) {
  PM_NEW(ctx, out->start, m->vertices + 2.0);
  PM_NEW(ctx, out->head, 2.0 * m->size);
  PM_NEW(ctx, out->move, 2.0 * m->size);
  int32_t *const start = out->start;
  for (const pm_residual_arc *t = m->move; t < m->move + m->size; t++)
    start[t->tail + 2]++, start[t->head + 2] += t->room_back > 0;
  for (int32_t v = 0; v < m->vertices; v++) start[v + 2] += start[v + 1];
  for (int32_t k = 0; k < m->size; k++, pm_tick(ctx, 10)) {
    const pm_residual_arc *const t = m->move + k;
    out->move[start[t->tail + 1]] = k, out->head[start[t->tail + 1]++] = t->head;
    if (t->room_back > 0)
      out->move[start[t->head + 1]] = k, out->head[start[t->head + 1]++] = t->tail;
  }
  return PM_OK;
}

/* Drops the arcs without room, and numbers the vertices that still have an edge. */
static pm_status close_up(pm_context *ctx, pm_residual_arcs *m) {
  int32_t *number, kept = 0;
  PM_NEW(ctx, number, m->vertices);
  m->vertices = 1;
  for (int32_t k = 0; k < m->size; k++, pm_tick(ctx, 5)) {
    pm_residual_arc own = m->move[k];
    if (own.room == 0 || (own.edge == PM_NO_EDGE && number[own.tail + own.head] == 0)) continue;
    if (own.edge != PM_NO_EDGE && number[own.tail] == 0) number[own.tail] = m->vertices++;
    if (own.edge != PM_NO_EDGE && number[own.head] == 0) number[own.head] = m->vertices++;
    own.tail = number[own.tail], own.head = number[own.head];
    m->move[kept++] = own;
  }
  m->size = kept;
  pm_free(ctx, number);
  return PM_OK;
}

static pm_status keep_cycles(pm_context *ctx, pm_residual_arcs *m) {
  const uint64_t mark = pm_mark(ctx);
  by_tail arcs;
  int32_t *component, *own, *work;
  PM_TRY(sort_by_tail(ctx, m, &arcs));
  PM_NEW(ctx, component, m->vertices);
  PM_NEW(ctx, work, 4.0 * m->vertices);
  PM_TRY(pm_identity(ctx, m->vertices, &own));
  const pm_graph g = {
      .form = PM_SPARSE, .n = m->vertices, .start = arcs.start, .column = arcs.head};
  pm_components(ctx, &g, own, NULL, component, work);
  for (pm_residual_arc *t = m->move; t < m->move + m->size; t++)
    if (component[t->tail] != component[t->head]) t->room = 0;
  pm_release(ctx, mark);
  return close_up(ctx, m);
}

/* Marks the arcs into `root` that close a cheap cycle. */
static void search_round(pm_context *ctx, const pm_residual_arcs *m, const by_tail *arcs,
                         int32_t root, pm_frontier *f, bool *cheap) {
  const double limit = m->limit * (1 + LEEWAY);
  pm_restart_frontier(f, root);
  for (int32_t v; (v = pm_take_next(f, INFINITY)) >= 0;) {
    for (int32_t k = arcs->start[v]; k < arcs->start[v + 1]; k++) {
      const double length = f->now + m->move[arcs->move[k]].cost;
      if (length > limit) continue;
      if (arcs->head[k] == root) cheap[arcs->move[k]] = true;
      else pm_offer_path(f, arcs->head[k], length, v);
    }
    pm_tick(ctx, 20 + 3.0 * (arcs->start[v + 1] - arcs->start[v]));
  }
}

/* The only arc into a vertex needs no search, since it goes when the arcs out of there do. */
static pm_status keep_cheap_cycles(pm_context *ctx, pm_residual_arcs *m) {
  const uint64_t mark = pm_mark(ctx);
  const double deadline = ctx->spent + LEAST_WORK + WORK_AN_ARC * m->size;
  by_tail arcs;
  pm_frontier frontier;
  int32_t *inward, searched = 0;
  bool *cheap;
  PM_TRY(sort_by_tail(ctx, m, &arcs));
  PM_TRY(pm_new_frontier(ctx, m->vertices, &frontier));
  PM_NEW(ctx, inward, m->vertices);
  PM_NEW(ctx, cheap, m->size);
  for (int32_t k = 0; k < arcs.start[m->vertices]; k++) inward[arcs.head[k]]++;
  for (; searched < m->vertices && ctx->spent < deadline; searched++)
    if (inward[searched] > 1) search_round(ctx, m, &arcs, searched, &frontier, cheap);
  for (int32_t k = 0; k < m->size; k++) {
    pm_residual_arc *const t = m->move + k;
    if (t->head < searched && inward[t->head] > 1 && !cheap[k] && t->room_back == 0) t->room = 0;
  }
  pm_release(ctx, mark);
  PM_TRY(close_up(ctx, m));
  return keep_cycles(ctx, m);
}

/* A cycle keeps at least two arcs, and an arc of the slack vertex stays as it is. */
static pm_status join_in_series(pm_context *ctx, pm_residual_arcs *m, pm_edge_run *run) {
  const uint64_t mark = pm_mark(ctx);
  int32_t *degree, *out, *last; /* of each vertex; of each vertex; of each arc's list */
  PM_NEW(ctx, degree, m->vertices);
  PM_NEW(ctx, out, m->vertices);
  PM_NEW(ctx, last, m->size);
  for (int32_t k = 0; k < m->size; k++) {
    pm_residual_arc *const t = m->move + k;
    const int32_t counts = t->edge == PM_NO_EDGE ? 3 : 1; /* so neither end passes for a chain's */
    degree[t->tail] += counts, degree[t->head] += counts;
    out[t->tail] = last[k] = k;
    run[k] = (pm_edge_run){t->edge, PM_NO_EDGE};
    if (t->edge != PM_NO_EDGE) t->edge = k;
  }
  for (int32_t k = 0; k < m->size; k++)
    for (pm_residual_arc *const t = m->move + k; t->room > 0 && degree[t->head] == 2;
         pm_tick(ctx, 10)) {
      const int32_t next = out[t->head];
      if (m->move[next].head == t->tail) break;
      run[last[k]].next = next, last[k] = last[next];
      t->head = m->move[next].head, t->cost += m->move[next].cost;
      m->move[next].room = 0;
    }
  pm_release(ctx, mark);
  return close_up(ctx, m);
}

pm_status pm_trim_arcs(pm_context *ctx, pm_residual_arcs *m, pm_edge_run **run, int32_t *edges) {
  PM_TRY(keep_cycles(ctx, m));
  if (m->limit > 0 && m->limit < INFINITY && m->vertices > FEW_VERTICES)
    PM_TRY(keep_cheap_cycles(ctx, m));
  PM_NEW(ctx, *run, *edges = m->size);
  return join_in_series(ctx, m, *run);
}
