#include "graph/table.h"

#include <string.h>

pm_status pm_index_table(pm_context *ctx, pm_table *t) {
  const pm_assignment *const a = &t->sides;
  int32_t *members; /* of each group: its columns, and its rows */
  PM_NEW(ctx, t->degree, a->vertices);
  PM_NEW(ctx, t->slot, a->rows + 1.0);
  PM_NEW(ctx, members, 2 * (t->groups + 1.0));
  for (int32_t v = 0; v < a->vertices; v++)
    members[2 * t->group[v] + (v < a->rows)] += t->group[v] != 0;
  for (int32_t v = 0; v < a->vertices; v++, pm_tick(ctx, 5))
    t->degree[v] = pm_side_size(pm_side_of(a, v >= a->rows)) -
                   members[2 * t->group[v] + (v >= a->rows)] - pm_listed_bars(t, v);
  t->pairs = 0;
  for (int32_t i = 0; i < a->rows; i++) {
    t->pairs += t->degree[i];
    t->slot[i + 1] = t->slot[i] + a->takes[i];
  }
  pm_free(ctx, members);
  return PM_OK;
}

pm_status pm_list_bars(pm_context *ctx, pm_table *t, const int32_t *start, const int32_t *column) {
  const int32_t rows = t->sides.rows, vertices = t->sides.vertices;
  int32_t *first, *barred;
  PM_NEW(ctx, first, vertices + 2.0);
  PM_NEW(ctx, barred, 2.0 * start[rows]);
  for (int32_t i = 0; i < rows; i++) first[i + 2] = start[i + 1] - start[i];
  for (int32_t e = 0; e < start[rows]; e++) first[rows + column[e] + 2]++;
  for (int32_t v = 0; v < vertices; v++) first[v + 2] += first[v + 1];
  for (int32_t i = 0; i < rows; i++)
    for (int32_t e = start[i]; e < start[i + 1]; e++, pm_tick(ctx, 10)) {
      barred[first[i + 1]++] = rows + column[e];
      barred[first[rows + column[e] + 1]++] = i;
    }
  t->first = first, t->barred = barred;
  return PM_OK;
}

/* Merges each row's included pairs with its listed bars. */
static pm_status bar_included(pm_context *ctx, const pm_table *t, pm_table *out) {
  const int32_t rows = t->sides.rows;
  const pm_included in = t->sides.included;
  int32_t *start, *column, size = 0;
  PM_NEW(ctx, start, rows + 1.0);
  PM_NEW(ctx, column, (double)t->first[rows] + in.count);
  for (int32_t i = 0, k = 0; i < rows; start[++i] = size, pm_tick(ctx, 5)) {
    int32_t e = t->first[i];
    for (; k < in.count && in.row[k] == i; column[size++] = in.column[k++])
      while (e < t->first[i + 1] && t->barred[e] - rows < in.column[k])
        column[size++] = t->barred[e++] - rows;
    while (e < t->first[i + 1]) column[size++] = t->barred[e++] - rows;
  }
  PM_TRY(pm_list_bars(ctx, out, start, column));
  pm_free(ctx, start);
  pm_free(ctx, column);
  return PM_OK;
}

pm_status pm_without_included(pm_context *ctx, const pm_table *t, pm_table *out) {
  const pm_assignment *const a = &t->sides;
  int32_t *takes, *least = NULL;
  *out = *t;
  if (a->included.count == 0) return PM_OK;
  PM_NEW(ctx, takes, a->vertices);
  memcpy(takes, a->takes, (size_t)a->vertices * sizeof *takes);
  for (int32_t k = 0; k < a->included.count; k++)
    takes[a->included.row[k]]--, takes[a->rows + a->included.column[k]]--;
  if (a->least != NULL) PM_NEW(ctx, least, a->vertices);
  for (int32_t v = 0; least != NULL && v < a->vertices; v++)
    least[v] = pm_max(0, takes[v] - pm_most_empty(a, v));
  out->sides.takes = takes, out->sides.least = least, out->sides.included = (pm_included){0};
  PM_TRY(bar_included(ctx, t, out));
  return pm_index_table(ctx, out);
}

void pm_count_loads(const pm_table *t, const int32_t *filling, int32_t *load) {
  const int32_t rows = t->sides.rows;
  memset(load, 0, (size_t)t->sides.vertices * sizeof *load);
  for (int32_t i = 0; i < rows; i++)
    for (int32_t s = t->slot[i]; s < t->slot[i + 1]; s++)
      if (filling[s] != PM_NO_PARTNER) load[i]++, load[rows + filling[s]]++;
}

pm_status pm_list_table(pm_context *ctx, const pm_table *t, pm_assignment *out) {
  const pm_assignment *const a = &t->sides;
  int32_t *start, *column;
  bool *example;
  PM_NEW(ctx, start, a->rows + 1.0);
  PM_NEW(ctx, column, t->pairs);
  PM_NEW(ctx, example, t->pairs);
  *out = *a;
  for (int32_t i = 0; i < a->rows; start[++i] = out->edges)
    for (int32_t v = a->rows; v < a->vertices; v++, pm_tick(ctx, 5))
      if (!pm_is_barred(t, i, v)) column[out->edges++] = v - a->rows;
  out->start = start, out->column = column, out->example = example;
  PM_TRY(pm_index_assignment(ctx, out));
  for (int32_t i = 0; i < a->rows; i++) {
    out->place[i] = a->place[i];
    for (int32_t s = t->slot[i]; s < t->slot[i + 1]; s++)
      if (t->example[s] != PM_NO_PARTNER) example[pm_find_edge(out, i, t->example[s])] = true;
  }
  return PM_OK;
}
