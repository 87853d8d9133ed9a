#include "graph/exclusion_included.h"

/* below[j] is the number of columns before column j that are not included, and so the new number of
 * column j if it is not included itself. */
static pm_status renumber_exclusions(pm_context *ctx, const int32_t *below, pm_graph *g) {
  int32_t *first, *last, *start, *column;
  PM_NEW(ctx, first, g->n);
  PM_NEW(ctx, last, g->n);
  PM_NEW(ctx, start, g->n + 1.0);
  PM_NEW(ctx, column, g->start[g->n]);
  for (int32_t i = 0, size = 0; i < g->n; start[++i] = size) {
    last[i] = -1;
    if (pm_has_included(g, i)) continue;
    if (below[g->first[i]] < below[g->last[i] + 1])
      first[i] = below[g->first[i]], last[i] = below[g->last[i] + 1] - 1;
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++)
      if (below[g->column[e]] < below[g->column[e] + 1]) column[size++] = below[g->column[e]];
    pm_tick(ctx, 10 + 5.0 * (g->start[i + 1] - g->start[i]));
  }
  g->first = first, g->last = last, g->start = start, g->column = column;
  return PM_OK;
}

pm_status pm_include_pairs(pm_context *ctx, pm_included pairs, pm_graph *g, const int32_t **label) {
  const int32_t n = g->n, open = n - pairs.count;
  int32_t *included, *new_label, *below;
  bool *taken; /* by the user's numbers */
  PM_NEW(ctx, included, n);
  PM_NEW(ctx, new_label, n);
  PM_NEW(ctx, below, n + 1.0);
  PM_NEW(ctx, taken, n);
  for (int32_t i = 0; i < n; i++) included[i] = -1;
  for (int32_t k = 0; k < pairs.count; k++) {
    included[pairs.row[k]] = open + k;
    new_label[open + k] = pairs.column[k];
    taken[pairs.column[k]] = true;
  }
  for (int32_t j = 0; j < n; j++) {
    const int32_t own = pm_label(*label, j);
    if (!taken[own]) new_label[below[j]] = own;
    below[j + 1] = below[j] + !taken[own];
  }
  g->included = included, g->included_count = pairs.count;
  *label = new_label;
  PM_TRY(renumber_exclusions(ctx, below, g));
  pm_free(ctx, taken);
  pm_free(ctx, below);
  return PM_OK;
}

pm_status pm_cut_included(pm_context *ctx, const pm_graph *g, pm_graph *rest, int32_t **row) {
  const int32_t n = g->n - g->included_count;
  int32_t *first, *last, *start;
  PM_NEW(ctx, *row, n);
  PM_NEW(ctx, first, n);
  PM_NEW(ctx, last, n);
  PM_NEW(ctx, start, n + 1.0);
  /* The rows that are cut list nothing, so the lists of the others still follow each other. */
  for (int32_t i = 0, k = 0; i < g->n; i++) {
    if (pm_has_included(g, i)) continue;
    (*row)[k] = i, first[k] = g->first[i], last[k] = g->last[i];
    start[++k] = g->start[i + 1];
  }
  pm_tick(ctx, 5.0 * g->n);
  *rest = (pm_graph){.form = PM_EXCLUSION,
                     .n = n,
                     .start = start,
                     .column = g->column,
                     .first = first,
                     .last = last};
  return PM_OK;
}
