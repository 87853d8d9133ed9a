#include "graph/exclusion_blocks.h"

#include "graph/exclusion.h"

/* Either needs r rows and n - r columns with no edge between them (Frobenius and Konig). */
pm_status pm_is_plainly_whole(pm_context *ctx, const pm_graph *g, bool *whole) {
  int32_t *excluders, in_row = 0, in_column = 0;
  PM_TRY(pm_count_excluders(ctx, g, &excluders));
  for (int32_t k = 0; k < g->n; k++) {
    in_row = pm_max(in_row, g->n - pm_degree(g, k));
    in_column = pm_max(in_column, excluders[k]);
  }
  *whole = g->n >= 2 && in_row < g->n - in_column;
  pm_free(ctx, excluders);
  return PM_OK;
}

/* Entry n + j of the tree is column j's place on the stack, or n. The others hold minima. */
static void set_place(int32_t *tree, int64_t n, int32_t column, int32_t place) {
  tree[n + column] = place;
  for (int64_t k = (n + column) / 2; k > 0; k /= 2) tree[k] = pm_min(tree[2 * k], tree[2 * k + 1]);
}

static int32_t lowest_place(const pm_graph *g, const int32_t *tree, int32_t row) {
  const int64_t n = g->n;
  int32_t lowest = g->n;
  for (pm_run run = PM_NO_RUN; pm_next_run(g, row, &run);)
    for (int64_t l = n + run.first, r = n + run.last + 1; l < r; l /= 2, r /= 2) {
      if (l & 1) lowest = pm_min(lowest, tree[l++]);
      if (r & 1) lowest = pm_min(lowest, tree[--r]);
    }
  return lowest;
}

/* Gabow's search, with all of a column's edges to the stack taken at once as it is left. */
pm_status pm_exclusion_components(pm_context *ctx, const pm_graph *g, const int32_t *row_of,
                                  int32_t *component, int32_t *count) {
  const uint64_t mark = pm_mark(ctx);
  const int32_t n = g->n;
  int32_t *unseen, *tree, *stack, *root, *path, stacked = 0, roots = 0;
  PM_TRY(pm_identity(ctx, n + 1, &unseen));
  PM_NEW(ctx, tree, 2.0 * n);
  PM_NEW(ctx, stack, n);
  PM_NEW(ctx, root, n);
  PM_NEW(ctx, path, n);
  for (int64_t k = 0; k < INT64_C(2) * n; k++) tree[k] = n;
  *count = 0;
  for (int32_t origin = 0, top = -1; origin < n || top >= 0; pm_tick(ctx, 100)) {
    const int32_t next = top < 0 ? origin++ : pm_first_allowed(ctx, g, row_of[path[top]], unseen);
    if (next < n) {
      if (unseen[next] != next) continue;
      unseen[next]++;
      set_place(tree, n, next, root[roots++] = stacked);
      stack[stacked++] = path[++top] = next;
      continue;
    }
    const int32_t j = path[top--], lowest = lowest_place(g, tree, row_of[j]);
    while (root[roots - 1] > lowest) roots--;
    if (stack[root[roots - 1]] != j) continue;
    for (roots--; stacked > root[roots]; pm_tick(ctx, 50)) {
      component[stack[--stacked]] = *count;
      set_place(tree, n, stack[stacked], n);
    }
    ++*count;
  }
  pm_release(ctx, mark);
  return PM_OK;
}

pm_status pm_cut_exclusion(pm_context *ctx, const pm_graph *g, pm_block *block) {
  const int32_t n = block->graph.n;
  int32_t *first, *last, *start, *column, size = 0;
  for (int32_t i = 0; i < n; i++) size += g->start[block->row[i] + 1] - g->start[block->row[i]];
  PM_NEW(ctx, first, n);
  PM_NEW(ctx, last, n);
  PM_NEW(ctx, start, n + 1.0);
  PM_NEW(ctx, column, size);
  size = 0;
  for (int32_t i = 0; i < n; start[++i] = size) {
    const int32_t row = block->row[i];
    first[i] = pm_rank(block->column, n, g->first[row]);
    last[i] = pm_rank(block->column, n, g->last[row] + 1) - 1;
    for (int32_t e = g->start[row]; e < g->start[row + 1]; e++, pm_tick(ctx, 50)) {
      const int32_t place = pm_rank(block->column, n, g->column[e]);
      if (place < n && block->column[place] == g->column[e]) column[size++] = place;
    }
    pm_tick(ctx, 100);
  }
  block->graph = (pm_graph){
      .form = PM_EXCLUSION, .n = n, .start = start, .column = column, .first = first, .last = last};
  return PM_OK;
}
