#include "pool/cut.h"

/* In these two, chosen.number counts the chosen people from 1. */
static pm_status cut_edges(pm_context *ctx, const pm_assignment *a, pm_selection chosen,
                           const bool *closed, pm_pool *out) {
  const bool ghost = out->people.vertices > chosen.count;
  pm_pair_list pairs = {0};
  pm_wide *weight = NULL;
  double most = ghost ? chosen.count : 0;
  for (int32_t v = 0; v < chosen.count; v++)
    most += a->start[chosen.person[v] + 1] - a->start[chosen.person[v]];
  PM_NEW(ctx, pairs.low, most);
  PM_NEW(ctx, pairs.high, most);
  if (a->weight != NULL) PM_NEW(ctx, weight, most);
  for (int32_t v = 0; v < chosen.count; v++) {
    const int32_t end = a->start[chosen.person[v] + 1];
    for (int32_t e = a->start[chosen.person[v]]; e < end + ghost; e++, pm_tick(ctx, 5)) {
      if (e < end && (chosen.number[a->column[e]] == 0 || (closed != NULL && closed[e]))) continue;
      if (weight != NULL) weight[pairs.count] = e < end ? a->weight[e] : (pm_wide){1, 0};
      pairs.low[pairs.count] = v;
      pairs.high[pairs.count++] = e < end ? chosen.number[a->column[e]] - 1 : chosen.count;
    }
  }
  out->people.weight = weight;
  out->listed = true;
  out->pairs = pairs.count;
  return pm_index_people(ctx, pairs, &out->people);
}

static pm_status cut_bars(pm_context *ctx, const pm_pool *pool, pm_selection chosen, pm_pool *out) {
  const pm_bars *const b = pool->bars;
  pm_pair_list listed = {0};
  int32_t *group, *of_team; /* a group is numbered by one of its members */
  PM_NEW(ctx, group, out->people.vertices);
  PM_NEW(ctx, of_team, b->teams);
  PM_NEW(ctx, listed.low, b->first[pm_people(pool)] / 2.0);
  PM_NEW(ctx, listed.high, b->first[pm_people(pool)] / 2.0);
  for (int32_t v = 0; v < chosen.count; v++, pm_tick(ctx, 10)) {
    const int32_t own = chosen.person[v];
    if (of_team[b->team[own]] == 0) of_team[b->team[own]] = v + 1;
    group[v] = of_team[b->team[own]];
    for (int32_t k = b->first[own]; k < b->first[own + 1]; k++, pm_tick(ctx, 5)) {
      const int32_t w = chosen.number[b->barred[k]] - 1;
      if (w > v) listed.low[listed.count] = v, listed.high[listed.count++] = w;
    }
  }
  PM_TRY(pm_bar_pool(ctx, group, listed, out));
  void *const spent[] = {group, of_team, listed.low, listed.high};
  for (size_t k = 0; k < sizeof spent / sizeof *spent; k++) pm_free(ctx, spent[k]);
  return PM_OK;
}

pm_status pm_cut_pool(pm_context *ctx, const pm_pool *pool, pm_selection chosen, const bool *closed,
                      bool ghost, pm_pool *out) {
  const int32_t n = chosen.count + ghost;
  pm_wide *alone;
  PM_NEW(ctx, alone, n);
  *out = (pm_pool){.people = {.vertices = n, .alone = alone, .from_logs = pool->people.from_logs},
                   .ghost = ghost || (pool->ghost && chosen.person[n - 1] == pm_people(pool) - 1)};
  for (int32_t v = 0; v < chosen.count; v++) {
    alone[v] = pool->people.alone[chosen.person[v]];
    chosen.number[chosen.person[v]] = v + 1;
  }
  const pm_status status = pool->listed ? cut_edges(ctx, &pool->people, chosen, closed, out)
                                        : cut_bars(ctx, pool, chosen, out);
  for (int32_t v = 0; v < chosen.count; v++) chosen.number[chosen.person[v]] = 0;
  return status;
}

pm_status pm_find_rest(pm_context *ctx, const pm_pool *whole, bool ghost, pm_rest *out) {
  const int32_t n = pm_people(whole);
  const pm_included in = whole->people.included;
  int32_t *taken, count = 0;
  PM_NEW(ctx, taken, n);
  PM_NEW(ctx, out->person, n + 1.0);
  for (int32_t k = 0; k < in.count; k++) taken[in.row[k]] = taken[in.column[k]] = 1;
  for (int32_t v = 0; v < n; taken[v++] = 0)
    if (taken[v] == 0) out->person[count++] = v;
  out->person[count] = n;
  ghost = ghost && whole->one_sits_out;
  out->pool = *whole;
  out->pool.one_sits_out = false;
  if (ghost || count < n)
    PM_TRY(pm_cut_pool(ctx, whole, (pm_selection){out->person, count, taken}, NULL, ghost,
                       &out->pool));
  pm_free(ctx, taken);
  return PM_OK;
}

void pm_join_rest(const pm_pool *whole, const pm_rest *rest, const int32_t *own, int32_t *partner) {
  const pm_included in = whole->people.included;
  const int32_t real = pm_people(&rest->pool) - rest->pool.ghost;
  for (int32_t v = 0; v < real; v++)
    partner[rest->person[v]] =
        own == NULL || own[v] == PM_ALONE || own[v] >= real ? PM_ALONE : rest->person[own[v]];
  for (int32_t k = 0; k < in.count; k++)
    partner[in.row[k]] = in.column[k], partner[in.column[k]] = in.row[k];
}

pm_status pm_double_people(pm_context *ctx, const pm_assignment *people, pm_assignment *out) {
  const int32_t n = people->vertices;
  const double most = 2.0 * people->edges + n;
  pm_pair_list pairs = {0};
  *out = *people;
  if (!pm_has_optional(people)) return PM_OK;
  if (most > PM_MOST_EDGES) return PM_TOO_LARGE;
  PM_NEW(ctx, pairs.low, most);
  PM_NEW(ctx, pairs.high, most);
  for (int32_t copy = 0; copy < 2; copy++)
    for (int32_t e = 0; e < people->edges; e++, pm_tick(ctx, 2)) {
      pairs.low[pairs.count] = copy * n + people->row[e];
      pairs.high[pairs.count++] = copy * n + people->column[e];
    }
  for (int32_t v = 0; v < n; v++)
    if (pm_is_optional(people, v)) pairs.low[pairs.count] = v, pairs.high[pairs.count++] = n + v;
  *out = (pm_assignment){.vertices = 2 * n};
  return pm_index_people(ctx, pairs, out);
}
