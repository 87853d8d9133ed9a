#include "graph/pool.h"

#include "base/sets.h"

/* Bars are worth finding if this share of all the pairs is allowed. */
static const double LEAST_DENSITY = 0.25;

pm_status pm_index_people(pm_context *ctx, pm_pair_list pairs, pm_assignment *people) {
  const int32_t n = people->vertices;
  int32_t *start, *takes;
  PM_NEW(ctx, start, n + 1.0);
  PM_NEW(ctx, takes, n);
  PM_NEW(ctx, people->first, n + 2.0);
  PM_NEW(ctx, people->edge, 2.0 * pairs.count);
  for (int32_t e = 0; e < pairs.count; e++, pm_tick(ctx, 5)) {
    start[pairs.low[e] + 1]++;
    people->first[pairs.low[e] + 2]++, people->first[pairs.high[e] + 2]++;
  }
  for (int32_t v = 0; v < n; v++) {
    takes[v] = 1;
    start[v + 1] += start[v];
    people->first[v + 2] += people->first[v + 1];
  }
  for (int32_t e = 0; e < pairs.count; e++, pm_tick(ctx, 10)) {
    people->edge[people->first[pairs.low[e] + 1]++] = e;
    people->edge[people->first[pairs.high[e] + 1]++] = e;
  }
  people->one_pool = true;
  people->edges = pairs.count, people->row = pairs.low, people->column = pairs.high;
  people->start = start, people->takes = takes;
  return PM_OK;
}

static pm_status number_teams(pm_context *ctx, const int32_t *group, int32_t n, pm_bars *b) {
  int32_t *number; /* of each group, from 1 */
  PM_NEW(ctx, b->team, n);
  PM_NEW(ctx, number, n + 1.0);
  for (int32_t v = 0; v < n; v++, pm_tick(ctx, 10)) {
    const int32_t own = group == NULL ? 0 : group[v];
    if (own == 0 || number[own] == 0) number[own] = ++b->teams;
    b->team[v] = number[own] - 1;
  }
  pm_free(ctx, number);
  PM_NEW(ctx, b->start, b->teams + 2.0);
  PM_NEW(ctx, b->member, n);
  for (int32_t v = 0; v < n; v++) b->start[b->team[v] + 2]++;
  for (int32_t t = 0; t < b->teams; t++) b->start[t + 2] += b->start[t + 1];
  for (int32_t v = 0; v < n; v++) b->member[b->start[b->team[v] + 1]++] = v;
  return PM_OK;
}

pm_status pm_bar_pool(pm_context *ctx, const int32_t *group, pm_pair_list listed, pm_pool *pool) {
  const int32_t n = pm_people(pool);
  pm_bars *b;
  PM_NEW(ctx, b, 1);
  PM_TRY(number_teams(ctx, group, n, b));
  PM_NEW(ctx, b->first, n + 2.0);
  PM_NEW(ctx, b->barred, 2.0 * listed.count);
  for (int32_t k = 0; k < listed.count; k++)
    b->first[listed.low[k] + 2]++, b->first[listed.high[k] + 2]++;
  for (int32_t v = 0; v < n; v++) b->first[v + 2] += b->first[v + 1];
  for (int32_t k = 0; k < listed.count; k++, pm_tick(ctx, 10)) {
    b->barred[b->first[listed.low[k] + 1]++] = listed.high[k];
    b->barred[b->first[listed.high[k] + 1]++] = listed.low[k];
  }
  pool->bars = b;
  pool->pairs = -listed.count;
  for (int32_t t = 0; t < b->teams; t++)
    pool->pairs += 0.5 * pm_team_size(b, t) * (n - pm_team_size(b, t));
  return PM_OK;
}

pm_status pm_list_pool(pm_context *ctx, pm_pool *pool) {
  const int32_t n = pm_people(pool);
  pm_pair_list pairs = {0};
  if (pool->listed) return PM_OK;
  PM_NEW(ctx, pairs.low, pool->pairs);
  PM_NEW(ctx, pairs.high, pool->pairs);
  if (pool->pairs > PM_MOST_EDGES) return PM_TOO_LARGE;
  for (int32_t v = 0; v < n; pm_tick(ctx, 4.0 * (n - v++)))
    for (int32_t w = pm_pool_degree(pool, v) > 0 ? v + 1 : n; w < n; w++)
      if (!pm_kept_apart(pool->bars, v, w))
        pairs.low[pairs.count] = v, pairs.high[pairs.count++] = w;
  PM_TRY(pm_index_people(ctx, pairs, &pool->people));
  pool->listed = true;
  return PM_OK;
}

static bool has_unit_weights(const pm_assignment *a) {
  for (int32_t e = 0; a->weight != NULL && e < a->edges; e++)
    if (pm_narrow(a->weight[e]) != 1) return false;
  return true;
}

static pm_status list_missing_pairs(pm_context *ctx, const pm_assignment *a, pm_pair_list *out) {
  const double count = 0.5 * a->vertices * (a->vertices - 1) - a->edges;
  PM_NEW(ctx, out->low, count);
  PM_NEW(ctx, out->high, count);
  for (int32_t v = 0; v < a->vertices; pm_tick(ctx, 2.0 * (a->vertices - v++)))
    for (int32_t w = v + 1, e = a->start[v]; w < a->vertices; w++) {
      if (e < a->start[v + 1] && a->column[e] == w) e++;
      else out->low[out->count] = v, out->high[out->count++] = w;
    }
  return PM_OK;
}

pm_status pm_find_bars(pm_context *ctx, pm_pool *pool) {
  const int32_t n = pm_people(pool);
  pm_pair_list missing = {0};
  int32_t *parent, *group, kept = 0;
  double *surplus; /* of each set: the pairs within it that are allowed */
  if (pool->bars != NULL || pool->pairs < LEAST_DENSITY * n * (n - 1) / 2) return PM_OK;
  if (!has_unit_weights(&pool->people)) return PM_OK;
  PM_TRY(list_missing_pairs(ctx, &pool->people, &missing));
  PM_TRY(pm_identity(ctx, n, &parent));
  PM_NEW(ctx, group, n);
  PM_NEW(ctx, surplus, n);
  for (int32_t k = 0; k < missing.count; k++, pm_tick(ctx, 10))
    pm_join_sets(parent, missing.low[k], missing.high[k]);
  for (int32_t v = 0; v < n; v++) surplus[pm_set_of(parent, v)] += group[pm_set_of(parent, v)]++;
  for (int32_t k = 0; k < missing.count; k++) surplus[pm_set_of(parent, missing.low[k])]--;
  for (int32_t v = 0; v < n; v++)
    group[v] = surplus[pm_set_of(parent, v)] == 0 ? 1 + pm_set_of(parent, v) : 0;
  for (int32_t k = 0; k < missing.count; k++)
    if (group[missing.low[k]] == 0)
      missing.low[kept] = missing.low[k], missing.high[kept++] = missing.high[k];
  missing.count = kept;
  PM_TRY(pm_bar_pool(ctx, group, missing, pool));
  void *const spent[] = {missing.low, missing.high, parent, group, surplus};
  for (size_t k = 0; k < sizeof spent / sizeof *spent; k++) pm_free(ctx, spent[k]);
  return PM_OK;
}

int32_t pm_least_degree(const pm_pool *pool) {
  int32_t least = pm_people(pool);
  for (int32_t v = 0; v < pm_people(pool); v++) least = pm_min(least, pm_pool_degree(pool, v));
  return least;
}

pm_wide pm_pair_weight(const pm_pool *pool, int32_t v, int32_t w) {
  if (pool->bars != NULL) return (pm_wide){!pm_kept_apart(pool->bars, v, w), 0};
  const int32_t e = pm_pool_edge(pool, v, w);
  return e < 0 ? (pm_wide){0, 0} : pm_edge_weight(&pool->people, e);
}

double pm_log_pairing_weight(const pm_pool *pool, const int32_t *partner) {
  pm_wide product = {1, 0};
  int32_t alone = 0;
  for (int32_t v = 0; v < pm_people(pool); v++) {
    alone += partner[v] == PM_ALONE;
    if (partner[v] > v) product = pm_wide_mul(product, pm_pair_weight(pool, v, partner[v]));
    else if (partner[v] == PM_ALONE && !pool->one_sits_out)
      product = pm_wide_mul(product, pool->people.alone[v]);
  }
  return pool->one_sits_out && alone != 1 ? -INFINITY : pm_wide_log(product);
}

bool pm_has_one_alone_weight(const pm_pool *pool) {
  const pm_wide *const alone = pool->people.alone;
  for (int32_t v = 0; v < pm_people(pool); v++)
    if (alone[v].mantissa != alone->mantissa || alone[v].scale != 0) return false;
  return true;
}
