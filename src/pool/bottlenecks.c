#include "pool/bottlenecks.h"

#include "base/sets.h"
#include "pool/cut.h"
#include "pool/pairing.h"

static void join_groups(pm_context *ctx, const pm_pool *pool, const int32_t *circle,
                        int32_t *parent) {
  const pm_assignment *const a = &pool->people;
  for (int32_t e = 0; e < a->edges; e++, pm_tick(ctx, 10))
    if (circle[a->row[e]] >= 0 || circle[a->column[e]] >= 0)
      pm_join_sets(parent, a->row[e], a->column[e]);
  for (int32_t v = 0, last = -1; !pool->listed && v < a->vertices; v++)
    if (circle[v] != PM_NO_CIRCLE) pm_join_sets(parent, last < 0 ? v : last, v), last = v;
}

pm_status pm_pool_bottlenecks(pm_context *ctx, const pm_pool *whole, double most_listed,
                              pm_bottlenecks *out) {
  pm_rest rest;
  pm_pairing found;
  int32_t *parent, *number, *head, *key, *order, groups = 0, count = 0;
  *out = (pm_bottlenecks){0};
  PM_TRY(pm_find_rest(ctx, whole, false, &rest));
  if (rest.pool.pairs <= most_listed) PM_TRY(pm_list_pool(ctx, &rest.pool));
  PM_TRY(pm_find_pairing(ctx, &rest.pool, pm_stream(0, 0), &found));
  if (found.left_out <= whole->one_sits_out) return PM_OK;
  const int32_t n = pm_people(&rest.pool), *const circle = found.circle;
  PM_TRY(pm_identity(ctx, n, &parent));
  join_groups(ctx, &rest.pool, circle, parent);
  int32_t **const arrays[] = {&number, &head, &key, &order, &out->shortfall};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) PM_NEW(ctx, *arrays[k], n);
  /* `number` is each group's, and `head` is each circle's first member; both count from 1. */
  for (int32_t v = 0; v < n; v++) {
    if (circle[v] != PM_NO_CIRCLE) order[count++] = v;
    if (circle[v] >= 0 && number[pm_set_of(parent, v)] == 0)
      number[pm_set_of(parent, v)] = ++groups;
    if (circle[v] >= 0 && head[circle[v]] == 0) head[circle[v]] = v + 1;
    key[v] = circle[v] >= 0 ? head[circle[v]] - 1 : n;
  }
  PM_TRY(pm_sort_by(ctx, order, count, key, n));
  for (int32_t v = 0; v < n; v++) key[v] = number[pm_set_of(parent, v)];
  PM_TRY(pm_sort_by(ctx, order, count, key, groups));
  PM_NEW(ctx, out->line, count);
  for (; out->lines < count; out->lines++) {
    const int32_t v = order[out->lines], group = key[v] - 1;
    const bool member = circle[v] >= 0;
    const int32_t places = !member || head[circle[v]] == v + 1;
    out->line[out->lines] =
        (pm_bottleneck_line){group, rest.person[v] + (member ? 0 : pm_people(whole)), places};
    out->shortfall[group] += member ? places : -places;
  }
  return PM_OK;
}
