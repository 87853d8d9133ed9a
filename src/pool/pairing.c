#include "pool/pairing.h"

#include "base/sets.h"
#include "pool/blossom.h"
#include "pool/cut.h"

/* With this many random pairs for each person, a random graph has a perfect matching. */
enum { FIRST_PAIRS = 3 };

/* The decomposition of a double is the same in both copies, and no circle has an optional person,
 * since with its copy it would be even. So the first copy tells it all. */
static pm_status match_listed(pm_context *ctx, const pm_assignment *people, pm_random random,
                              pm_pairing *out) {
  const int32_t n = people->vertices;
  pm_assignment graph;
  pm_matcher m;
  PM_TRY(pm_double_people(ctx, people, &graph));
  PM_TRY(pm_new_matcher(ctx, &graph, &m));
  out->left_out = pm_match_most(ctx, &m, random) / (graph.vertices > n ? 2 : 1);
  for (int32_t v = 0; v < n; v++) {
    out->partner[v] = m.mate[v] < n ? m.mate[v] : PM_ALONE;
    out->circle[v] = m.label[v] == PM_OUTER   ? pm_set_of(m.base, v)
                     : m.label[v] == PM_INNER ? PM_PARTNER_OF_CIRCLES
                                              : PM_NO_CIRCLE;
  }
  return PM_OK;
}

typedef struct {
  const pm_pool *pool;
  pm_pair_list pairs;
  pm_random random;
  int32_t *candidate, *start; /* the people who are no partners, team by team as in pm_bars */
  int32_t *size;              /* of each circle, and last of the people in none */
} excerpt;

/* Adds a pair of `v` with a candidate of another circle, if there is one. */
static void add_pair(pm_context *ctx, excerpt *x, int32_t v, const int32_t *circle) {
  const pm_bars *const b = x->pool->bars;
  const int32_t own = x->start[b->team[v]], mates = x->start[b->team[v] + 1] - own;
  const int32_t others = x->start[b->teams] - mates, from = pm_below(&x->random, others);
  for (int32_t k = 0; k < others; k++, pm_tick(ctx, 20)) {
    const int32_t at = (from + k) % others, w = x->candidate[at < own ? at : at + mates];
    if (circle[v] == circle[w] || pm_kept_apart(b, v, w)) continue;
    x->pairs.low[x->pairs.count] = pm_min(v, w), x->pairs.high[x->pairs.count++] = pm_max(v, w);
    return;
  }
}

/* A pair between two circles is looked for from the smaller, so the largest is passed over. The
 * people in no circle count as one more. */
static pm_status add_pairs(pm_context *ctx, excerpt *x, const int32_t *circle) {
  const pm_bars *const b = x->pool->bars;
  const int32_t n = pm_people(x->pool);
  int32_t largest = n, count = 0;
  if (x->pairs.count + (double)n > PM_MOST_EDGES) return PM_TOO_LARGE;
  PM_RESIZE(ctx, x->pairs.low, x->pairs.count + (double)n);
  PM_RESIZE(ctx, x->pairs.high, x->pairs.count + (double)n);
  for (int32_t v = 0; v <= n; v++) x->size[v] = 0;
  for (int32_t t = 0; t < b->teams; x->start[++t] = count)
    for (int32_t k = b->start[t]; k < b->start[t + 1]; k++, pm_tick(ctx, 10)) {
      const int32_t v = b->member[k], own = circle[v] == PM_NO_CIRCLE ? n : circle[v];
      if (circle[v] == PM_PARTNER_OF_CIRCLES) continue;
      x->candidate[count++] = v;
      if (++x->size[own] > x->size[largest]) largest = own;
    }
  for (int32_t k = 0; k < count; k++)
    if (circle[x->candidate[k]] != (largest == n ? PM_NO_CIRCLE : largest))
      add_pair(ctx, x, x->candidate[k], circle);
  return PM_OK;
}

static pm_status match_excerpt(pm_context *ctx, const pm_pool *pool, pm_random random,
                               pm_pairing *out) {
  const int32_t n = pm_people(pool);
  excerpt x = {.pool = pool, .random = random};
  PM_NEW(ctx, x.pairs.low, n);
  PM_NEW(ctx, x.pairs.high, n);
  PM_NEW(ctx, x.candidate, n);
  PM_NEW(ctx, x.start, pool->bars->teams + 1.0);
  PM_NEW(ctx, x.size, n + 1.0);
  for (int32_t v = 0; v < n; v++) out->circle[v] = v;
  for (int32_t k = 0; k < FIRST_PAIRS; k++) PM_TRY(add_pairs(ctx, &x, out->circle));
  for (int32_t before = -1; x.pairs.count > before;) {
    const uint64_t mark = pm_mark(ctx);
    pm_assignment people = pool->people;
    PM_TRY(pm_index_people(ctx, x.pairs, &people));
    PM_TRY(match_listed(ctx, &people, (pm_random){pm_next(&x.random)}, out));
    pm_release(ctx, mark);
    before = x.pairs.count;
    if (out->left_out > 0) PM_TRY(add_pairs(ctx, &x, out->circle));
  }
  return PM_OK;
}

pm_status pm_find_pairing(pm_context *ctx, const pm_pool *pool, pm_random random, pm_pairing *out) {
  PM_NEW(ctx, out->partner, pm_people(pool));
  PM_NEW(ctx, out->circle, pm_people(pool));
  const uint64_t mark = pm_mark(ctx);
  PM_TRY(pool->listed ? match_listed(ctx, &pool->people, random, out)
                      : match_excerpt(ctx, pool, random, out));
  pm_release(ctx, mark);
  return PM_OK;
}
