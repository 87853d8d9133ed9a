#include "loop/rules.h"

static pm_status bar_reverses(pm_context *ctx, const pm_table *whole, pm_table *out) {
  const int32_t n = whole->sides.rows;
  const pm_included in = whole->sides.included;
  int32_t *order, *start, *column, size = 0;
  PM_TRY(pm_identity(ctx, in.count, &order));
  PM_TRY(pm_sort_by(ctx, order, in.count, in.column, n));
  PM_NEW(ctx, start, n + 1.0);
  PM_NEW(ctx, column, (double)whole->first[n] + in.count);
  for (int32_t i = 0, k = 0; i < n; start[++i] = size, pm_tick(ctx, 10)) {
    for (int32_t e = whole->first[i]; e < whole->first[i + 1]; e++)
      column[size++] = whole->barred[e] - n;
    for (; k < in.count && in.column[order[k]] == i; k++)
      if (in.row[order[k]] != i && !pm_is_barred(whole, i, n + in.row[order[k]]))
        column[size++] = in.row[order[k]];
    pm_sort_unsigned((uint32_t *)column + start[i], size - start[i]);
  }
  return pm_list_bars(ctx, out, start, column);
}

static bool has_single_places(const pm_assignment *a) {
  for (int32_t v = 0; v < a->vertices; v++)
    if (a->takes[v] != 1 || pm_is_optional(a, v)) return false;
  return true;
}

static pm_status join_paths(pm_context *ctx, pm_included in, pm_loops *l) {
  const int32_t n = l->people, *const takes = l->table.sides.takes;
  int32_t *next;
  int32_t **const arrays[] = {&l->open, &l->first_of, &l->last_of, &next};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) PM_NEW(ctx, *arrays[k], n);
  for (int32_t k = 0; k < in.count; k++) next[in.row[k]] = in.column[k];
  for (int32_t j = 0; j < n; j++, pm_tick(ctx, 10)) {
    if (takes[n + j] == 0) continue;
    int32_t i = j;
    while (takes[i] == 0) i = next[i];
    l->first_of[l->open[l->paths++] = l->last_of[j] = i] = j;
  }
  pm_free(ctx, next);
  return PM_OK;
}

pm_status pm_make_loops(pm_context *ctx, const pm_table *whole, pm_loops *out) {
  const pm_included in = whole->sides.included;
  pm_table barred = *whole;
  int32_t *vertex, *place;
  *out = (pm_loops){.people = whole->sides.rows, .one_loop = whole->one_loop};
  if (!whole->one_loop && in.count > 0) PM_TRY(bar_reverses(ctx, whole, &barred));
  PM_TRY(pm_without_included(ctx, &barred, &out->table));
  PM_TRY(pm_identity(ctx, whole->sides.vertices, &vertex));
  PM_NEW(ctx, place, out->people + 1.0);
  /* A row's included partners come first. */
  for (int32_t i = 0; i < out->people; i++)
    place[i] = whole->slot[i + 1] - out->table.sides.takes[i];
  out->table.sides.own_vertex = vertex, out->table.sides.place = place;
  return has_single_places(&whole->sides) ? join_paths(ctx, in, out) : PM_OK;
}

bool pm_is_valid(pm_context *ctx, const pm_table *whole, const int32_t *matching, int64_t stride,
                 int32_t *scratch) {
  const int32_t n = whole->sides.rows, *const slot = whole->slot;
  int32_t length = 1;
  for (int32_t p = 0; p < slot[n]; p++)
    scratch[p] = matching[p * stride] == PM_EMPTY_PLACE ? n : matching[p * stride] - 1;
  for (int32_t i = 0; i < n; i++)
    pm_sort_unsigned((uint32_t *)scratch + slot[i], slot[i + 1] - slot[i]);
  for (int32_t i = 0; whole->no_mutual && i < n; i++)
    for (int32_t p = slot[i]; p < slot[i + 1] && scratch[p] < i; p++, pm_tick(ctx, 20)) {
      const int32_t j = scratch[p],
                    at = slot[j] + pm_rank(scratch + slot[j], slot[j + 1] - slot[j], i);
      if (at < slot[j + 1] && scratch[at] == i) return false;
    }
  if (!whole->one_loop || n == 0) return true;
  for (int32_t i = scratch[0]; i != 0; i = scratch[i]) length++;
  return length == n;
}

pm_wide pm_filling_weight(const pm_loops *l, const int32_t *filling, int32_t *load) {
  const pm_assignment *const a = &l->table.sides;
  pm_wide weight = {1, 0};
  pm_count_loads(&l->table, filling, load);
  for (int32_t v = 0; v < a->vertices; v++)
    if (load[v] < a->takes[v])
      weight = pm_wide_mul(weight, pm_wide_power(a->alone[v], a->takes[v] - load[v]));
  return weight;
}
