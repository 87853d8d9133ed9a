#include "graph/levels.h"

#include "base/sort.h"

/* Vertex v is row v, or column v - n. `ahead` gets its number of neighbours on the next level. */
static void search(pm_context *ctx, const pm_graph *const side[2], int32_t root, int32_t *queue,
                   int32_t *depth, int32_t *ahead) {
  const int32_t n = side[0]->n;
  for (int32_t v = 0; v < 2 * n; v++) depth[v] = -1;
  depth[root] = 0;
  queue[0] = root;
  for (int32_t head = 0, size = 1; head < size; head++) {
    const int32_t v = queue[head], own = v < n ? v : v - n, shift = v < n ? n : 0;
    const pm_graph *const g = side[v >= n];
    ahead[v] = 0;
    pm_tick(ctx, 20.0 * pm_degree(g, own));
    for (int32_t e = g->start[own]; e < g->start[own + 1]; e++) {
      const int32_t w = g->column[e] + shift;
      if (depth[w] < 0) {
        depth[w] = depth[v] + 1;
        queue[size++] = w;
      }
      ahead[v] += depth[w] > depth[v];
    }
  }
}

static int32_t farthest_row(const pm_graph *g, const int32_t *depth) {
  int32_t best = 0;
  for (int32_t i = 1; i < g->n; i++)
    if (depth[i] > depth[best] || (depth[i] == depth[best] && pm_degree(g, i) < pm_degree(g, best)))
      best = i;
  return best;
}

pm_status pm_find_levels(pm_context *ctx, const pm_graph *g, const pm_graph *transpose,
                         pm_levels *out) {
  const pm_graph *const side[2] = {g, transpose};
  const int32_t n = g->n;
  int32_t *queue, *key;
  if (n > INT32_MAX / 2) return PM_TOO_LARGE;
  PM_NEW(ctx, out->rows, n);
  PM_NEW(ctx, out->columns, n);
  PM_NEW(ctx, out->depth, 2 * n);
  const uint64_t mark = pm_mark(ctx);
  PM_NEW(ctx, queue, 2 * n);
  PM_NEW(ctx, key, 2 * n);
  for (int32_t pass = 0; pass < 3; pass++)
    search(ctx, side, farthest_row(g, out->depth), queue, out->depth, key);
  PM_TRY(pm_sort_by(ctx, queue, 2 * n, key, n));
  for (int32_t v = 0; v < 2 * n; v++) key[v] += n - pm_degree(side[v >= n], v % n);
  PM_TRY(pm_sort_by(ctx, queue, 2 * n, key, n));
  PM_TRY(pm_sort_by(ctx, queue, 2 * n, out->depth, 2 * n));
  for (int32_t k = 0, rows = 0; k < 2 * n; k++) {
    if (queue[k] < n) out->rows[rows++] = queue[k];
    else out->columns[k - rows] = queue[k] - n;
  }
  pm_release(ctx, mark);
  return PM_OK;
}

pm_status pm_interval_order(pm_context *ctx, const pm_graph *g, bool mirror, int32_t **out) {
  int32_t *key;
  PM_TRY(pm_identity(ctx, g->n, out));
  PM_NEW(ctx, key, g->n);
  for (int32_t i = 0; i < g->n; i++) key[i] = mirror ? g->n - pm_last(g, i) : pm_first(g, i);
  PM_TRY(pm_sort_by(ctx, *out, g->n, key, g->n));
  for (int32_t i = 0; i < g->n; i++) key[i] = mirror ? g->n - pm_first(g, i) : pm_last(g, i);
  PM_TRY(pm_sort_by(ctx, *out, g->n, key, g->n));
  pm_free(ctx, key);
  return PM_OK;
}
