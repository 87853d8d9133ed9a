#include "graph/graph.h"

double pm_edge_count(const pm_graph *g) {
  if (g->form == PM_SPARSE) return g->start[g->n];
  if (g->form == PM_ASSIGNMENT) return g->assignment->edges;
  if (g->table != NULL) return g->table->pairs;
  if (g->form == PM_POOL) return g->pool->pairs;
  if (g->n == 0) return 0;
  if (g->form == PM_BAND) {
    const double s = pm_min(g->s, g->n - 1), t = pm_min(g->t, g->n - 1);
    return g->n * (s + t + 1) - s * (s + 1) / 2 - t * (t + 1) / 2;
  }
  double edges = 0;
  for (int32_t i = 0; i < g->n; i++) edges += pm_degree(g, i);
  return edges;
}

bool pm_has_negative(const pm_graph *g) {
  for (int32_t e = 0; g->weight != NULL && e < g->start[g->n]; e++)
    if (g->weight[e] < 0) return true;
  for (int32_t e = 0; g->assignment != NULL && e < g->assignment->edges; e++)
    if (pm_edge_weight(g->assignment, e).mantissa < 0) return true;
  return false;
}

int32_t pm_allowed_column(const pm_graph *g, int32_t row, int32_t k) {
  if (pm_has_included(g, row)) return g->included[row];
  const int32_t *const listed = g->column + g->start[row];
  int32_t low = 0, high = g->start[row + 1] - g->start[row];
  if (k >= g->first[row] - pm_listed_below(g, row, g->first[row])) k += pm_group_size(g, row);
  while (low < high) {
    const int32_t middle = low + (high - low) / 2;
    if (listed[middle] - middle <= k) low = middle + 1;
    else high = middle;
  }
  return k + low;
}

/* pm_find() for the exclusion form. */
static int32_t find_allowed(const pm_graph *g, int32_t row, int32_t column) {
  if (pm_has_included(g, row)) return column == g->included[row] ? 0 : -1;
  if (column >= g->n - g->included_count || pm_excludes(g, row, column)) return -1;
  return column - pm_listed_below(g, row, column) - (column > g->last[row]) * pm_group_size(g, row);
}

int32_t pm_find(const pm_graph *g, int32_t row, int32_t column) {
  if (g->form == PM_EXCLUSION) return find_allowed(g, row, column);
  if (g->form != PM_SPARSE)
    return column < pm_first(g, row) || column > pm_last(g, row) ? -1 : column - pm_first(g, row);
  const int32_t *const columns = g->column + g->start[row];
  const int32_t degree = pm_degree(g, row), k = pm_rank(columns, degree, column);
  return k < degree && columns[k] == column ? k : -1;
}

double pm_entry(const pm_graph *g, int32_t row, int32_t column) {
  const int32_t k = pm_find(g, row, column);
  if (k < 0) return 0;
  return g->weight == NULL ? 1 : g->weight[g->start[row] + k];
}

pm_status pm_reorder(pm_context *ctx, const pm_graph *g, const int32_t *order, pm_graph *out) {
  const double edges = pm_edge_count(g);
  int32_t *start, *column;
  double *weight = NULL;
  if (edges > INT32_MAX) return PM_TOO_LARGE;
  PM_NEW(ctx, start, g->n + 1.0);
  PM_NEW(ctx, column, edges);
  if (g->weight != NULL) PM_NEW(ctx, weight, edges);
  for (int32_t i = 0; i < g->n; i++) {
    const int32_t row = order == NULL ? i : order[i], degree = pm_degree(g, row);
    for (int32_t k = 0; k < degree; k++) {
      column[start[i] + k] = pm_column(g, row, k);
      if (weight != NULL) weight[start[i] + k] = g->weight[g->start[row] + k];
    }
    start[i + 1] = start[i] + degree;
    pm_tick(ctx, 3.0 * degree);
  }
  *out =
      (pm_graph){.form = PM_SPARSE, .n = g->n, .start = start, .column = column, .weight = weight};
  return PM_OK;
}

pm_status pm_as_sparse(pm_context *ctx, const pm_graph *g, pm_graph *out) {
  if (g->form != PM_SPARSE) return pm_reorder(ctx, g, NULL, out);
  *out = *g;
  return PM_OK;
}

pm_status pm_transpose(pm_context *ctx, const pm_graph *g, pm_graph *out, int32_t **source) {
  const int32_t n = g->n, edges = g->start[n];
  int32_t *start, *row;
  double *weight = NULL;
  PM_NEW(ctx, start, n + 2.0);
  PM_NEW(ctx, row, edges);
  if (g->weight != NULL) PM_NEW(ctx, weight, edges);
  if (source != NULL) PM_NEW(ctx, *source, edges);
  for (int32_t e = 0; e < edges; e++) start[g->column[e] + 2]++;
  for (int32_t j = 0; j < n; j++) start[j + 2] += start[j + 1];
  for (int32_t i = 0; i < n; i++) {
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++) {
      const int32_t at = start[g->column[e] + 1]++;
      row[at] = i;
      if (weight != NULL) weight[at] = g->weight[e];
      if (source != NULL) (*source)[at] = e;
    }
    pm_tick(ctx, 10.0 * pm_degree(g, i));
  }
  *out = (pm_graph){.form = PM_SPARSE, .n = n, .start = start, .column = row, .weight = weight};
  return PM_OK;
}
