#include "pool/tries.h"

/* The full pool's weight alone is kept within this factor of its pairs', so that doubles hold it.
 */
static const double MOST_RATIO = 1e100;
static const double STEP_WORK = 15;

typedef struct {
  int32_t *left, *place; /* the people who have not chosen or been chosen, and their places there */
  int32_t *partner;
  int32_t *in_team; /* each team's members who are left */
} state;

static state carve(const pm_pool *pool, pm_arena *arena) {
  const int32_t n = pm_people(pool);
  state s;
  s.left = pm_carve(arena, n, sizeof *s.left);
  s.place = pm_carve(arena, n, sizeof *s.place);
  s.partner = pm_carve(arena, n, sizeof *s.partner);
  s.in_team = pm_carve(arena, pool->bars == NULL ? 0 : pool->bars->teams, sizeof *s.in_team);
  return s;
}

static bool stands(pm_wide weight, pm_wide most, pm_random *random) {
  if (weight.mantissa == most.mantissa && weight.scale == most.scale) return true;
  return weight.mantissa != 0 && pm_uniform(random) < pm_narrow(pm_wide_div(weight, most));
}

/* `left` may be in any order, and stays a list of everybody. */
static bool try_once(const pm_pool_tries *t, state s, pm_random *random, pm_context *poll) {
  for (int32_t m = pm_people(t->pool); m > 0; pm_tick(poll, STEP_WORK)) {
    const int32_t v = s.left[--m];
    if (m == 0 || (t->alone > 0 && pm_uniform(random) < t->alone * t->ratio[m + 1])) {
      s.partner[v] = PM_ALONE;
      if (!stands(t->pool->people.alone[v], t->most_alone, random)) return false;
      continue;
    }
    const int32_t place = pm_below(random, m), w = s.left[place];
    if (!stands(pm_pair_weight(t->pool, v, w), t->most_pair, random)) return false;
    s.left[place] = s.left[--m], s.left[m] = w;
    s.partner[v] = w, s.partner[w] = v;
  }
  return true;
}

static void draw_tries(const pm_pool_tries *t, const pm_batch *batch, bool again) {
  const state s = carve(t->pool, PM_ARENA(batch->scratch));
  for (int32_t lane = 0; lane < batch->count; lane++) {
    bool passed = false;
    for (int32_t v = 0; v < pm_people(t->pool); v++) s.left[v] = v;
    do passed = try_once(t, s, batch->random + lane, batch->poll);
    while (again && !passed);
    if (!passed) batch->log_weight[lane] = -INFINITY;
    for (int32_t v = 0; passed && v < pm_people(t->pool); v++)
      if (s.partner[v] > v) pm_place(batch, lane, v, s.partner[v]);
  }
}

static void draw_until_passed(const void *self, const pm_batch *batch) {
  draw_tries(self, batch, true);
}

static void draw_one_try(const void *self, const pm_batch *batch) {
  draw_tries(self, batch, false);
}

static void take_out(const pm_bars *b, state s, int32_t v, int32_t *count) {
  const int32_t last = s.left[--*count];
  s.left[s.place[last] = s.place[v]] = last;
  s.place[v] = -1;
  s.in_team[b->team[v]]--;
}

/* People choose in random order, so that each team stays in proportion to the others. */
static double weighed_try(const pm_pool_tries *t, state s, pm_random *random, pm_context *poll) {
  const pm_bars *const b = t->pool->bars;
  pm_wide weight = {1, 0};
  int32_t m = pm_people(t->pool);
  for (int32_t v = 0; v < m; v++) s.left[v] = s.place[v] = v;
  for (int32_t k = 0; k < b->teams; k++) s.in_team[k] = pm_team_size(b, k);
  while (m > 0) {
    const int32_t v = s.left[pm_below(random, m)];
    take_out(b, s, v, &m);
    int32_t allowed = m - s.in_team[b->team[v]], w = v;
    for (int32_t k = b->first[v]; k < b->first[v + 1]; k++) allowed -= s.place[b->barred[k]] >= 0;
    pm_tick(poll, 4 * STEP_WORK + 2.0 * pm_bars_listed(b, v));
    const pm_wide own = t->pool->people.alone[v];
    const double paired = t->alone > 0 ? allowed * t->ratio[m] : allowed;
    const double alone =
        own.mantissa == 0 ? 0 : fmin(fmax(pm_narrow(own), 1 / MOST_RATIO), MOST_RATIO);
    if (paired + alone == 0) return -INFINITY;
    if (alone > 0 && (allowed == 0 || pm_uniform(random) * (paired + alone) < alone)) {
      weight = pm_wide_mul(weight, pm_wide_mul(own, pm_widen((paired + alone) / alone)));
      continue;
    }
    for (; pm_kept_apart(b, v, w); pm_tick(poll, STEP_WORK)) w = s.left[pm_below(random, m)];
    take_out(b, s, w, &m);
    weight = pm_wide_mul(weight, pm_widen(allowed * (paired + alone) / paired));
  }
  return pm_wide_log(weight);
}

static void draw_weighed(const void *self, const pm_batch *batch) {
  const pm_pool_tries *const t = self;
  const state s = carve(t->pool, PM_ARENA(batch->scratch));
  for (int32_t lane = 0; lane < batch->count; lane++)
    batch->log_weight[lane] += weighed_try(t, s, batch->random + lane, batch->poll);
}

pm_sampler pm_pool_try_sampler(const pm_pool_tries *t, pm_trying trying) {
  const double n = pm_people(t->pool);
  const pm_bars *const b = t->pool->bars;
  /* A step searches a list: of a person's edges, or of the bars beyond their team. */
  const double search = b == NULL ? 2 : log2(1 + b->first[pm_people(t->pool)] / fmax(n, 1)) / 2;
  const double try_work = STEP_WORK * (1 + search) * (2 + n / 2 / fmax(1, -t->log_acceptance));
  pm_arena arena = {0};
  carve(t->pool, &arena);
  pm_sampler s = {.self = t, .scratch = arena.used, .lanes = 1};
  if (trying == PM_WEIGHED) {
    s.draw = draw_weighed;
    s.work = 2.5 * STEP_WORK * n + (b == NULL ? 0 : b->first[pm_people(t->pool)]);
    return s;
  }
  s.unweighted = trying == PM_UNTIL_PASSED;
  s.draw = s.unweighted ? draw_until_passed : draw_one_try;
  s.work = 2 * n + (s.unweighted ? try_work * exp(-t->log_acceptance) : try_work);
  s.log_factor = s.unweighted ? 0 : t->log_bound;
  s.log_acceptance = t->log_acceptance;
  return s;
}

static pm_wide greater(pm_wide a, pm_wide b) {
  return a.mantissa == 0 || pm_narrow(pm_wide_div(b, a)) > 1 ? b : a;
}

/* Either largest weight may be raised, and the bound still holds. */
static void find_largest(pm_context *ctx, pm_pool_tries *t) {
  const pm_assignment *const a = &t->pool->people;
  t->most_pair = pm_widen(a->weight == NULL ? 1 : 0);
  for (int32_t e = 0; a->weight != NULL && e < a->edges; e++, pm_tick(ctx, 5))
    t->most_pair = greater(t->most_pair, a->weight[e]);
  for (int32_t v = 0; v < a->vertices; v++) t->most_alone = greater(t->most_alone, a->alone[v]);
  if (t->most_alone.mantissa == 0) return;
  const double log_alone = pm_wide_log(t->most_alone);
  const double log_ratio = log_alone - pm_wide_log(t->most_pair) / 2, most = log(MOST_RATIO);
  if (log_ratio > most) t->most_pair = pm_wide_exp(2 * (log_alone - most));
  if (log_ratio < -most) t->most_alone = pm_wide_exp(log_alone - log_ratio - most);
  t->alone = exp(fmin(fmax(log_ratio, -most), most));
}

pm_status pm_make_pool_tries(pm_context *ctx, const pm_pool *pool, pm_pool_tries **out) {
  const int32_t n = pm_people(pool);
  pm_pool_tries *t;
  pm_wide total = {1, 0};
  double log_total = 0;
  PM_NEW(ctx, t, 1);
  t->pool = pool;
  find_largest(ctx, t);
  PM_NEW(ctx, t->ratio, t->alone > 0 ? n + 1.0 : 0);
  for (int32_t m = 1; m <= n; m++, pm_tick(ctx, 10)) {
    if (t->alone > 0) t->ratio[m] = 1 / (t->alone + (m - 1) * t->ratio[m - 1]);
    total = pm_wide_mul(total, pm_widen(t->alone > 0 ? 1 / t->ratio[m] : m % 2 == 1 ? m : 1));
  }
  t->log_bound = pm_wide_log(total) + n * pm_wide_log(t->most_pair) / 2;
  if (pool->bars != NULL) {
    PM_TRY(pm_rough_log_mean(ctx, pm_pool_try_sampler(t, PM_WEIGHED), &log_total));
    t->log_acceptance = fmin(log_total - t->log_bound, 0);
  }
  *out = t;
  return PM_OK;
}
