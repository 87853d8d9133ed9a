/* Each edge in turn is used, and then left out, if some assignment agrees with all that is decided.
 * One such assignment is at hand, so the test is a search for a cycle of graph/flow.h. */
#include "exact/listing.h"

#include <string.h>

enum { UNSEEN = -1, FROM_HUB = -2 };

typedef struct {
  const pm_assignment *a;
  const bool *varies;
  pm_flow flow;
  int32_t *decided;     /* of each vertex: the edges that it is decided to have */
  int32_t *way, *queue; /* a search's edge into each vertex; for the hub, the vertex before it */
  int32_t *chosen, choices;
} lister;

static int32_t visit(const lister *l, int32_t size, int32_t v, int32_t way) {
  if (l->way[v] != UNSEEN) return size;
  l->way[l->queue[size] = v] = way;
  return size + 1;
}

/* Flips the edge, and some later ones, if that can be done. */
static bool try_flip(pm_context *ctx, const lister *l, int32_t e) {
  const pm_assignment *const a = l->a;
  const int32_t hub = a->vertices, from = l->flow.used[e] ? a->row[e] : pm_column_vertex(a, e);
  const int32_t to = pm_other_end(a, e, from);
  int32_t size = visit(l, 0, from, e);
  for (int32_t head = 0; head < size && l->way[to] == UNSEEN; head++, pm_tick(ctx, 20)) {
    const int32_t v = l->queue[head];
    if (v == hub) {
      if (pm_follows_slack(a, &l->flow, to)) size = visit(l, size, to, FROM_HUB);
      for (int32_t w = 0; w < hub && l->way[to] == UNSEEN; w++, pm_tick(ctx, 3))
        if (pm_follows_slack(a, &l->flow, w)) size = visit(l, size, w, FROM_HUB);
      continue;
    }
    if (pm_leads_to_slack(a, &l->flow, v)) size = visit(l, size, hub, v);
    for (int32_t k = a->first[v + 1] - 1; k >= a->first[v] && a->edge[k] > e; k--, pm_tick(ctx, 3))
      if (l->varies[a->edge[k]] && pm_leaves_by(a, &l->flow, v, a->edge[k]))
        size = visit(l, size, pm_other_end(a, a->edge[k], v), a->edge[k]);
  }
  const bool found = l->way[to] != UNSEEN;
  for (int32_t v = to; found && v != from;) {
    const int32_t way = l->way[v];
    if (way != FROM_HUB) pm_flip_edge(a, &l->flow, way);
    v = way == FROM_HUB ? l->way[hub] : pm_other_end(a, way, v);
  }
  if (found) pm_flip_edge(a, &l->flow, e);
  while (size > 0) l->way[l->queue[--size]] = UNSEEN;
  return found;
}

static void decide(const lister *l, int32_t e, int32_t change) {
  l->decided[l->a->row[e]] += change;
  l->decided[pm_column_vertex(l->a, e)] += change;
}

static void choose_from(pm_context *ctx, lister *l, int32_t first) {
  const pm_assignment *const a = l->a;
  for (int32_t e = first; e < a->edges; e++, pm_tick(ctx, 3)) {
    const int32_t row = a->row[e], column = pm_column_vertex(a, e);
    if (l->decided[row] == a->takes[row]) {
      e = a->start[row + 1] - 1;
    } else if (l->flow.used[e] ||
               (l->varies[e] && l->decided[column] < a->takes[column] && try_flip(ctx, l, e))) {
      decide(l, l->chosen[l->choices++] = e, 1);
    }
  }
}

static double record(const lister *l, int32_t *matching, int64_t stride) {
  const pm_assignment *const a = l->a;
  for (int32_t i = 0, k = 0; i < a->rows; i++)
    for (int32_t p = a->place[i]; p < a->place[i + 1]; p++)
      matching[p * stride] = k < l->choices && a->row[l->chosen[k]] == i
                                 ? 1 + a->column[l->chosen[k++]]
                                 : PM_EMPTY_PLACE;
  return pm_log_assignment_weight(a, l->chosen, l->choices, l->decided);
}

pm_status pm_list_assignments(pm_context *ctx, const pm_blocks *blocks, int64_t limit,
                              int32_t *matching, double *log_product, int64_t *count) {
  const pm_assignment *const a = blocks->graph.assignment;
  const uint64_t mark = pm_mark(ctx);
  lister l = {.a = a, .varies = blocks->settled.varies};
  int32_t **const arrays[] = {&l.flow.load, &l.decided, &l.way, &l.queue};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
    PM_NEW(ctx, *arrays[k], a->vertices + 1.0);
  PM_NEW(ctx, l.flow.used, a->edges);
  PM_NEW(ctx, l.chosen, a->edges);
  memcpy(l.flow.used, blocks->settled.flow.used, (size_t)a->edges * sizeof *l.flow.used);
  memcpy(l.flow.load, blocks->settled.flow.load, (size_t)a->vertices * sizeof *l.flow.load);
  for (int32_t v = 0; v <= a->vertices; v++) l.way[v] = UNSEEN;
  *count = 0;
  for (int32_t next = 0; next >= 0 && *count < limit;) {
    choose_from(ctx, &l, next);
    if (matching != NULL) log_product[*count] = record(&l, matching + *count, limit);
    ctx->progress = (double)++*count / (double)limit;
    pm_tick(ctx, matching == NULL ? 0 : 10.0 * (a->vertices + (double)blocks->graph.n));
    for (next = -1; next < 0 && l.choices > 0;) {
      const int32_t e = l.chosen[--l.choices];
      decide(&l, e, -1);
      if (l.varies[e] && try_flip(ctx, &l, e)) next = e + 1;
    }
  }
  pm_release(ctx, mark);
  return PM_OK;
}
