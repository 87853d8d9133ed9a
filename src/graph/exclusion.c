#include "graph/exclusion.h"

bool pm_next_run(const pm_graph *g, int32_t row, pm_run *run) {
  if (g->form != PM_EXCLUSION) {
    if (run->last >= 0) return false;
    *run = (pm_run){pm_first(g, row), pm_last(g, row)};
    return run->last >= run->first;
  }
  int32_t from = run->last + 1, e = g->start[row] + pm_listed_below(g, row, from);
  for (; from < g->n; from++) {
    if (pm_in_group(g, row, from)) from = g->last[row];
    else if (e < g->start[row + 1] && g->column[e] == from) e++;
    else break;
  }
  int32_t end = e < g->start[row + 1] ? g->column[e] : g->n;
  if (g->first[row] > from && pm_group_size(g, row) > 0) end = pm_min(end, g->first[row]);
  *run = (pm_run){from, end - 1};
  return from < g->n;
}

int32_t pm_first_allowed(pm_context *ctx, const pm_graph *g, int32_t row, int32_t *set) {
  for (int32_t j = 0;; j = pm_in_group(g, row, j) ? g->last[row] + 1 : j + 1) {
    while (set[j] != j) j = set[j] = set[set[j]];
    pm_tick(ctx, 20);
    if (j == g->n || !pm_excludes(g, row, j)) return j;
  }
}

pm_status pm_count_excluders(pm_context *ctx, const pm_graph *g, int32_t **out) {
  int32_t *count;
  PM_NEW(ctx, count, g->n + 1.0);
  for (int32_t i = 0; i < g->n; i++)
    if (pm_group_size(g, i) > 0) count[g->first[i]]++, count[g->last[i] + 1]--;
  for (int32_t j = 1; j < g->n; j++) count[j] += count[j - 1];
  for (int32_t e = 0; e < g->start[g->n]; e++) count[g->column[e]]++;
  pm_tick(ctx, 5.0 * g->n + 2.0 * g->start[g->n]);
  *out = count;
  return PM_OK;
}

pm_status pm_as_exclusion(pm_context *ctx, const pm_graph *g, pm_graph *out) {
  const double cells = (double)g->n * g->n - pm_edge_count(g);
  int32_t *first, *last, *start, *column;
  *out = *g;
  if (g->form == PM_EXCLUSION) return PM_OK;
  if (cells > INT32_MAX) return PM_TOO_LARGE;
  PM_NEW(ctx, first, g->n);
  PM_NEW(ctx, last, g->n);
  PM_NEW(ctx, start, g->n + 1.0);
  PM_NEW(ctx, column, cells);
  for (int32_t i = 0, size = 0; i < g->n; start[++i] = size) {
    const int32_t degree = pm_degree(g, i), runs = g->form == PM_SPARSE ? degree : degree > 0;
    int32_t j = 0;
    for (int32_t k = 0; k < runs; k++) {
      for (const int32_t allowed = pm_column(g, i, k); j < allowed; j++) column[size++] = j;
      j += g->form == PM_SPARSE ? 1 : degree;
    }
    while (j < g->n) column[size++] = j++;
    last[i] = -1;
    pm_tick(ctx, 2.0 * (runs + size - start[i]));
  }
  *out = (pm_graph){.form = PM_EXCLUSION,
                    .n = g->n,
                    .start = start,
                    .column = column,
                    .first = first,
                    .last = last};
  return PM_OK;
}
