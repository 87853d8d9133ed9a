#include "estimate/belief_graph.h"

#include "base/sort.h"

/* Floors on the weights that the messages see. They keep every message between 1e-140 and 1e75, so
 * that none is 0 and the product of two is in range. */
static const double LEAST_WEIGHT = 1e-60, LEAST_ALONE = 1e-30;

/* Numbers the vertices breadth first from `root`, and then any that it does not reach. */
static void search_from(pm_context *ctx, pm_belief_graph *g, int32_t root, int32_t *number) {
  const pm_assignment *const a = g->b->graph;
  for (int32_t v = 0; v < a->vertices; v++) number[v] = -1;
  for (int32_t head = 0, size = 0; head < a->vertices; head++) {
    if (head == size) {
      while (number[root] >= 0) root = (root + 1) % a->vertices;
      g->level[size] = size == 0 ? 0 : g->level[size - 1] + 1;
      g->source[number[root] = size++] = root;
    }
    const int32_t v = g->source[head];
    for (int32_t k = a->first[v]; k < a->first[v + 1]; k++) {
      const int32_t u = pm_other_end(a, a->edge[k], v);
      if (number[u] >= 0) continue;
      g->level[size] = g->level[head] + 1;
      g->source[number[u] = size++] = u;
    }
    pm_tick(ctx, 10.0 * pm_edges_at(a, v));
  }
}

/* Within a level, vertices with most neighbours behind and fewest ahead come first, as in
 * graph/levels.h. For a band that is its own order. `key` is room for a number for each vertex. */
static pm_status sort_levels(pm_context *ctx, pm_belief_graph *g, int32_t *number, int32_t *key) {
  const pm_assignment *const a = g->b->graph;
  for (int32_t v = 0; v < a->vertices; v++) {
    key[v] = a->vertices;
    for (int32_t k = a->first[v]; k < a->first[v + 1]; k++, pm_tick(ctx, 10))
      key[v] += g->level[number[pm_other_end(a, a->edge[k], v)]] - g->level[number[v]];
  }
  PM_TRY(pm_sort_by(ctx, g->source, a->vertices, key, 2 * a->vertices));
  for (int32_t v = 0; v < a->vertices; v++) key[v] = g->level[number[v]];
  PM_TRY(pm_sort_by(ctx, g->source, a->vertices, key, a->vertices));
  for (int32_t v = 0; v < a->vertices; v++) number[g->source[v]] = v;
  return PM_OK;
}

/* The second search starts where the first ended, so that the turns go from one end of a long graph
 * to the other. Each vertex's links are in the order of their other ends. */
static pm_status lay_out(pm_context *ctx, pm_belief_graph *g, double least_empty) {
  const pm_assignment *const a = g->b->graph;
  const uint64_t mark = pm_mark(ctx);
  int32_t *number, *next, *other_link;
  PM_NEW(ctx, number, a->vertices);
  PM_NEW(ctx, next, a->vertices);
  PM_NEW(ctx, other_link, a->edges);
  search_from(ctx, g, 0, number);
  search_from(ctx, g, g->source[a->vertices - 1], number);
  PM_TRY(sort_levels(ctx, g, number, next));
  for (int32_t v = 0; v < a->vertices; v++) {
    g->first[v + 1] = (next[v] = g->first[v]) + pm_edges_at(a, g->source[v]);
    const double least = pm_is_chooser(g, v) ? LEAST_ALONE : fmax(least_empty, LEAST_ALONE);
    const pm_empties own = pm_scaled_empties(g->b, g->source[v]);
    g->empties[v] = (pm_empties){fmax(own.alone, least), least, own.limit};
    g->vertex[v].left = a->takes[g->source[v]];
  }
  for (int32_t v = 0; v < a->vertices; v++)
    for (int32_t i = a->first[g->source[v]]; i < a->first[g->source[v] + 1]; i++) {
      const int32_t e = a->edge[i], u = number[pm_other_end(a, e, g->source[v])], k = next[u]++;
      g->link[k] = (pm_link){fmax(g->b->edge[e], LEAST_WEIGHT), other_link[e], v};
      g->message[k] = g->link[k].weight;
      g->edge[k] = e;
      if (u < v) g->link[other_link[e]].twin = k;
      other_link[e] = k;
      pm_tick(ctx, 20);
    }
  pm_release(ctx, mark);
  return PM_OK;
}

/* A chooser that leaves frees places at its receivers, so the receivers are the side on which more
 * places stay empty. That is the side with more places. */
static bool rows_choose(const pm_assignment *a) {
  return pm_count_places(a, 0, a->rows) <= pm_count_places(a, a->rows, a->vertices);
}

pm_status pm_lay_out_beliefs(pm_context *ctx, const pm_balance *b, double least_empty,
                             pm_belief_graph *g) {
  const pm_assignment *const a = b->graph;
  const double most_cells = pm_count_cells(a, (pm_side){0, a->vertices}).most;
  if (most_cells > PM_MOST_CELLS) return PM_TOO_LARGE;
  *g = (pm_belief_graph){.b = b, .vertices = a->vertices, .by_rows = rows_choose(a)};
  g->most_cells = most_cells;
  const pm_side receivers = pm_side_of(a, !g->by_rows);
  for (int32_t v = receivers.from; v < receivers.to; v++) g->mixed |= pm_least_load(a, v) > 0;
  g->mixed = g->mixed && pm_has_optional(a);
  PM_NEW(ctx, g->source, a->vertices);
  PM_NEW(ctx, g->level, a->vertices);
  PM_NEW(ctx, g->first, a->vertices + 1.0);
  PM_NEW(ctx, g->empties, a->vertices);
  PM_NEW(ctx, g->vertex, a->vertices);
  PM_NEW(ctx, g->link, 2.0 * a->edges);
  PM_NEW(ctx, g->edge, 2.0 * a->edges);
  PM_NEW(ctx, g->message, 2.0 * a->edges);
  return lay_out(ctx, g, least_empty);
}
