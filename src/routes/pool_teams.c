/* Pools whose only bars are teams, however large those are. Everybody must have the same weight
 * alone, a. The recursion is our own, and is that of full/groups.h within one pool.
 *
 * The teams are taken in turn, and each pair is counted at the later of its two teams. A member of
 * an earlier team who has no partner yet is open. Any open person suits any member of the present
 * team, so only their number matters. With o open, j of a team's s members can take partners in
 * choose(s, j) o! / (o - j)! ways, which leaves o + s - 2j open. Those who are open at the end stay
 * alone. A draw picks each j by its share of the sum, and then the people uniformly.
 *
 * Nothing is subtracted, so the cost does not depend on how rare the pairings are. It is a step for
 * each member of each team and each number that can be open: at most n^2 / 2, and far less if there
 * are only a few teams. A draw takes linear time. */
#include "pool/classes.h"
#include "routes/table.h"

static const double STEP_WORK = 12;

/* A team, with the numbers that can be open before it. After the last there is an empty one. */
typedef struct {
  int32_t team, size, low, high;
  pm_wide *total; /* the weight of all that follows, for each of those numbers */
} stage;

typedef struct {
  const pm_pool *pool;
  int32_t teams, *order; /* the largest first */
  pm_classes classes;
  double steps, states;
  /* In a filled table: */
  stage *stage;
  pm_wide *factorial, *inverse;
} teams;

static pm_status plan_stages(pm_context *ctx, const int32_t absent[2], teams *t) {
  const pm_bars *const b = t->pool->bars;
  const bool optional = pm_is_optional(&t->pool->people, 0);
  int32_t left = pm_people(t->pool) - (absent[0] != PM_ALONE) - (absent[1] != PM_ALONE);
  PM_NEW(ctx, t->stage, t->teams + 1.0);
  t->steps = 0, t->states = pm_people(t->pool);
  for (stage *s = t->stage; s < t->stage + t->teams; s++, pm_tick(ctx, 10)) {
    s->team = t->order[s - t->stage];
    s->size = pm_team_size(b, s->team);
    for (int32_t k = 0; k < 2; k++)
      s->size -= absent[k] != PM_ALONE && b->team[absent[k]] == s->team;
    left -= s->size;
    s[1].low = pm_max(0, pm_max(s->low - s->size, s->size - s->high));
    s[1].high = optional ? s->high + s->size : pm_min(s->high + s->size, left);
    const double states = fmax(s->high - s->low + 1.0, 0);
    t->states += states;
    t->steps += states * fmax(1, fmin(s->size + 1, (s[1].high - s[1].low) / 2.0 + 1));
  }
  return PM_OK;
}

/* The least and the most members of the stage's team who can take open people. */
static int32_t fewest_taken(const stage *s, int32_t open) {
  return pm_max(0, (open + s->size - s[1].high + 1) / 2);
}

static int32_t most_taken(const stage *s, int32_t open) { return pm_min(s->size, open); }

/* It lacks the factor s! o!, which is the same for every j. */
static pm_wide term(const teams *t, const stage *s, int32_t open, int32_t j) {
  const pm_wide ways =
      pm_wide_mul(pm_wide_mul(t->inverse[j], t->inverse[s->size - j]), t->inverse[open - j]);
  return pm_wide_mul(ways, s[1].total[open + s->size - 2 * j - s[1].low]);
}

static pm_wide common_factor(const teams *t, const stage *s, int32_t open) {
  return pm_wide_mul(t->factorial[s->size], t->factorial[open]);
}

static pm_status fill_table(pm_context *ctx, const int32_t absent[2], teams *t) {
  const int32_t n = pm_people(t->pool);
  PM_TRY(plan_stages(ctx, absent, t));
  PM_NEW(ctx, t->factorial, n + 1.0);
  PM_NEW(ctx, t->inverse, n + 1.0);
  for (int32_t k = 0; k <= n; k++, pm_tick(ctx, 15)) {
    t->factorial[k] = k == 0 ? pm_widen(1) : pm_wide_mul(t->factorial[k - 1], pm_widen(k));
    t->inverse[k] = pm_wide_div(pm_widen(1), t->factorial[k]);
  }
  for (int32_t k = t->teams; k >= 0; k--) {
    stage *const s = t->stage + k;
    PM_NEW(ctx, s->total, fmax(s->high - s->low + 1.0, 0));
    for (int32_t open = s->low; open <= s->high; open++) {
      pm_wide sum = k < t->teams ? pm_widen(0) : pm_wide_power(t->pool->people.alone[0], open);
      for (int32_t j = k < t->teams ? fewest_taken(s, open) : 1; j <= most_taken(s, open); j++) {
        sum = pm_wide_add(sum, term(t, s, open, j));
        pm_tick(ctx, STEP_WORK);
      }
      s->total[open - s->low] = k < t->teams ? pm_wide_mul(sum, common_factor(t, s, open)) : sum;
    }
  }
  return PM_OK;
}

static pm_status find(pm_context *ctx, const pm_block *block, pm_demand demand, pm_cost to_beat,
                      const void **self) {
  const pm_pool *const pool = block->graph.pool;
  const pm_bars *const b = pool->bars;
  const int32_t n = pm_people(pool);
  teams *t;
  int32_t *key;
  (void)demand, (void)to_beat;
  if (b == NULL || b->first[n] > 0 || !pm_has_one_alone_weight(pool)) return PM_OK;
  PM_NEW(ctx, t, 1);
  PM_NEW(ctx, key, b->teams);
  t->pool = pool, t->teams = b->teams;
  for (int32_t k = 0; k < b->teams; k++) key[k] = n - pm_team_size(b, k);
  PM_TRY(pm_identity(ctx, b->teams, &t->order));
  PM_TRY(pm_sort_by(ctx, t->order, b->teams, key, n));
  PM_TRY(pm_find_classes(ctx, pool, &t->classes));
  PM_TRY(plan_stages(ctx, (int32_t[]){PM_ALONE, PM_ALONE}, t));
  pm_free(ctx, key);
  pm_free(ctx, t->stage);
  *self = t;
  return PM_OK;
}

static pm_cost cost(const void *self, pm_goal goal) {
  const teams *const t = self;
  const double n = pm_people(t->pool);
  const double counts = goal == PM_FOR_EDGES ? pm_counts_by_class(t->classes) : 1;
  return (pm_cost){true, counts * (STEP_WORK * t->steps + 30 * n),
                   16 * (t->states + counts) + 32 * n + 100.0 * t->teams, .each = 30 * n};
}

static pm_status count_without(pm_context *ctx, const void *self, int32_t v, int32_t w,
                               pm_wide *total) {
  const uint64_t mark = pm_mark(ctx);
  teams t = *(const teams *)self;
  PM_TRY(fill_table(ctx, (int32_t[]){v, w}, &t));
  *total = t.stage->total[0];
  pm_release(ctx, mark);
  return PM_OK;
}

static pm_status count(pm_context *ctx, const void *self, pm_wide *out, double *error) {
  (void)error;
  return count_without(ctx, self, PM_ALONE, PM_ALONE, out);
}

static pm_status edges(pm_context *ctx, const void *self, double *probability) {
  const teams *const t = self;
  return pm_edges_by_class(ctx, t->pool, t->classes, count_without, t, probability);
}

static int32_t choose_taken(const teams *t, const stage *s, int32_t open, pm_random *random) {
  const pm_wide sum = pm_wide_div(s->total[open - s->low], common_factor(t, s, open));
  double point = pm_uniform(random);
  int32_t taken = 0;
  for (int32_t j = fewest_taken(s, open); j <= most_taken(s, open) && point >= 0; j++) {
    const double share = pm_narrow(pm_wide_div(term(t, s, open, j), sum));
    if (share > 0) taken = j;
    point -= share;
  }
  return taken;
}

static void draw(const void *self, const pm_batch *batch) {
  const teams *const t = self;
  const pm_bars *const b = t->pool->bars;
  int32_t *const waiting = batch->scratch, *const staying = waiting + pm_people(t->pool);
  for (int32_t lane = 0; batch->matching != NULL && lane < batch->count; lane++) {
    pm_random *const random = batch->random + lane;
    int32_t open = 0;
    for (const stage *s = t->stage; s < t->stage + t->teams; s++) {
      int32_t to_take = choose_taken(t, s, open, random), stay = 0;
      for (int32_t k = 0; k < s->size; k++, pm_tick(batch->poll, 30)) {
        const int32_t v = b->member[b->start[s->team] + k];
        if (pm_below(random, s->size - k) >= to_take) {
          staying[stay++] = v;
          continue;
        }
        const int32_t place = pm_below(random, open), w = waiting[place];
        waiting[place] = waiting[--open];
        to_take--;
        pm_place(batch, lane, pm_min(v, w), pm_max(v, w));
      }
      while (stay > 0) waiting[open++] = staying[--stay];
    }
  }
}

static pm_status sampler(pm_context *ctx, const void *self, pm_sampler *out) {
  teams *t;
  PM_NEW(ctx, t, 1);
  *t = *(const teams *)self;
  PM_TRY(fill_table(ctx, (int32_t[]){PM_ALONE, PM_ALONE}, t));
  *out = (pm_sampler){.self = t,
                      .draw = draw,
                      .log_factor = pm_wide_log(t->stage->total[0]),
                      .work = cost(t, PM_FOR_DRAWS).each,
                      .scratch = 2 * (size_t)pm_people(t->pool) * sizeof(int32_t),
                      .constant = true,
                      .lanes = 1};
  return PM_OK;
}

const pm_route pm_pool_teams_route = {.name = "pool_teams",
                                      .find = find,
                                      .cost = cost,
                                      .count = count,
                                      .edges = edges,
                                      .sampler = sampler,
                                      .forms = 1 << PM_POOL};
