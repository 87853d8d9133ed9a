#include "graph/assignment.h"

#include "base/sort.h"

pm_status pm_index_assignment(pm_context *ctx, pm_assignment *a) {
  PM_NEW(ctx, a->row, a->edges);
  PM_NEW(ctx, a->first, a->vertices + 2.0);
  PM_NEW(ctx, a->edge, 2.0 * a->edges);
  PM_NEW(ctx, a->place, a->rows + 1.0);
  for (int32_t i = 0; i < a->rows; i++) {
    a->place[i + 1] = a->place[i] + a->takes[i];
    a->first[i + 2] = a->start[i + 1] - a->start[i];
    for (int32_t e = a->start[i]; e < a->start[i + 1]; e++, pm_tick(ctx, 5)) {
      a->row[e] = i;
      a->first[pm_column_vertex(a, e) + 2]++;
    }
  }
  for (int32_t v = 0; v < a->vertices; v++) a->first[v + 2] += a->first[v + 1];
  for (int32_t e = 0; e < a->edges; e++, pm_tick(ctx, 10)) {
    a->edge[a->first[a->row[e] + 1]++] = e;
    a->edge[a->first[pm_column_vertex(a, e) + 1]++] = e;
  }
  if (a->included.count > 0) PM_NEW(ctx, a->is_included, a->edges);
  for (int32_t k = 0; k < a->included.count; k++, pm_tick(ctx, 30))
    a->is_included[pm_find_edge(a, a->included.row[k], a->included.column[k])] = true;
  return PM_OK;
}

int32_t pm_find_edge(const pm_assignment *a, int32_t row, int32_t column) {
  const int32_t from = a->start[row], to = a->start[row + 1];
  const int32_t e = from + pm_rank(a->column + from, to - from, column);
  return e < to && a->column[e] == column ? e : -1;
}

int32_t pm_count_places(const pm_assignment *a, int32_t from, int32_t to) {
  int32_t places = 0;
  for (int32_t v = from; v < to; v++) places += a->takes[v];
  return places;
}

bool pm_has_optional(const pm_assignment *a) {
  for (int32_t v = 0; v < a->vertices; v++)
    if (pm_is_optional(a, v)) return true;
  return false;
}

double pm_log_assignment_weight(const pm_assignment *a, const int32_t *edge, int32_t count,
                                const int32_t *load) {
  pm_wide product = {1, 0};
  for (int32_t k = 0; a->weight != NULL && k < count; k++)
    product = pm_wide_mul(product, a->weight[edge[k]]);
  for (int32_t v = 0; v < a->vertices; v++) {
    if (load[v] > a->takes[v] || load[v] < pm_least_load(a, v)) return -INFINITY;
    product = pm_wide_mul(product, pm_wide_power(a->alone[v], a->takes[v] - load[v]));
  }
  return pm_wide_log(product);
}
