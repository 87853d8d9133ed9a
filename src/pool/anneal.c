#include "pool/anneal.h"

/* The last mu leaves about this many people alone who should not be. */
static const double LAST_HOLES = 0.5;
/* The share of the steps that go to the last factor, and the fewest for each person. */
static const double LAST_SHARE = 0.2, LEAST_LAST_STEPS = 100;
enum { FEWEST_STAGES = 200 };
/* Before the stages, mu is halved this many times. At the first, the chance of any pair is below
 * rounding. */
enum { HALVINGS = 30 };

typedef struct {
  const pm_pool_scaling *b;
  int32_t n;
  double *odds;     /* B_vv / R_v */
  double mean_odds; /* each taken as at most 1; it is 0 if nobody is optional */
  double last_t;    /* mu is t^2 / (1 - t), and t falls evenly from 1 to this */
  int64_t stages, stage_steps, last_looks, look_steps;
} schedule;

typedef struct {
  int32_t *partner;
  int32_t *person, *place; /* everybody, with those who are alone first; and their places there */
  int32_t alone;
  double mu, rho;
  pm_random *random;
} state;

static void move_to(state *s, int32_t v, int32_t place) {
  const int32_t w = s->person[place];
  s->person[s->place[w] = s->place[v]] = w;
  s->person[s->place[v] = place] = v;
}

/* With chance min(1, gain / loss). */
static bool accepts(pm_random *random, double gain, double loss) {
  return gain >= loss || pm_uniform(random) * loss < gain;
}

/* The rate at which a pair must break for its two people to join at the rate that they pick each
 * other. */
static double breaking_rate(const schedule *p, const state *s, int32_t v, int32_t w) {
  return (p->odds[v] + s->mu) * (p->b->reach[v] + p->b->reach[w]) * (p->odds[w] + s->mu) / 2;
}

static void try_to_break(const schedule *p, state *s, int32_t v) {
  const int32_t w = s->partner[v];
  if (!accepts(s->random, breaking_rate(p, s, v, w), s->rho)) return;
  s->partner[v] = s->partner[w] = PM_ALONE;
  move_to(s, v, s->alone++);
  move_to(s, w, s->alone++);
}

static void try_to_take(const schedule *p, state *s, int32_t v) {
  const int32_t w = pm_pick_partner(p->b, v, s->random);
  if (w == PM_ALONE) return;
  const int32_t old = s->partner[w];
  if (old == PM_ALONE) {
    if (!accepts(s->random, s->rho, breaking_rate(p, s, v, w))) return;
    move_to(s, v, --s->alone);
    move_to(s, w, --s->alone);
  } else {
    if (!accepts(s->random, p->odds[old] + s->mu, p->odds[v] + s->mu)) return;
    s->partner[old] = PM_ALONE;
    move_to(s, old, s->place[v]);
  }
  s->partner[v] = w, s->partner[w] = v;
}

static double total_rate(const schedule *p, const state *s) {
  return s->alone + (p->n - s->alone) * s->rho;
}

static void take_steps(const schedule *p, state *s, int64_t steps, pm_context *poll) {
  for (int64_t k = 0; k < steps; k++) {
    const double point = pm_uniform(s->random) * total_rate(p, s);
    if (point < s->alone || s->alone == p->n)
      try_to_take(p, s, s->person[pm_min((int32_t)point, s->alone - 1)]);
    else try_to_break(p, s, s->person[s->alone + pm_below(s->random, p->n - s->alone)]);
  }
  pm_tick(poll, (double)steps * (p->b->work + 10));
}

/* The state's weight at this mu, over that at its own. */
static pm_wide weight_ratio(const schedule *p, const state *s, double mu) {
  if (p->mean_odds == 0) return pm_wide_power(pm_widen(mu / s->mu), s->alone);
  pm_wide ratio = {1, 0};
  for (int32_t k = 0; k < s->alone && ratio.mantissa != 0; k++) {
    const double odds = p->odds[s->person[k]];
    ratio = pm_wide_mul(ratio, pm_widen((odds + mu) / (odds + s->mu)));
  }
  return ratio;
}

static void set_mu(const schedule *p, state *s, double mu) {
  s->mu = mu;
  s->rho = fmin(1, (p->mean_odds + mu) * (p->mean_odds + mu));
}

/* Stage 0 is the first after the halvings. */
static double mu_at(const schedule *p, int64_t stage) {
  const double gone = (1 - p->last_t) * (double)(stage > 0 ? stage + 1 : 1) / (double)p->stages;
  return ldexp((1 - gone) * (1 - gone) / gone, stage < 0 ? (int)-stage : 0);
}

static double run(const schedule *p, state *s, pm_context *poll) {
  pm_wide weight = pm_widen(p->n), sum = {0, 0};
  set_mu(p, s, mu_at(p, -HALVINGS));
  for (int32_t v = 0; v < p->n; v++) {
    s->partner[v] = PM_ALONE, s->person[v] = s->place[v] = v;
    weight = pm_wide_mul(weight, pm_widen(p->b->alone[v] + s->mu * p->b->reach[v]));
  }
  for (int64_t stage = 1 - HALVINGS; stage < p->stages; stage++) {
    const double mu = mu_at(p, stage), before = total_rate(p, s);
    weight = pm_wide_mul(weight, weight_ratio(p, s, mu));
    set_mu(p, s, mu);
    weight = pm_wide_mul(weight, pm_widen(total_rate(p, s) / before));
    take_steps(p, s, p->stage_steps, poll);
  }
  for (int64_t look = 0; look < p->last_looks; look++) {
    take_steps(p, s, p->look_steps, poll);
    if (s->alone == 0 || p->mean_odds > 0)
      sum = pm_wide_add(sum, pm_wide_div(weight_ratio(p, s, 0), pm_widen(total_rate(p, s))));
  }
  return pm_wide_log(pm_wide_mul(weight, sum)) - log((double)p->last_looks);
}

static void draw(const void *self, const pm_batch *batch) {
  const schedule *const p = self;
  int32_t *const memory = batch->scratch;
  for (int32_t lane = 0; lane < batch->count; lane++) {
    state s = {memory, memory + p->n, memory + INT64_C(2) * p->n, p->n,
               .random = batch->random + lane};
    batch->log_weight[lane] += run(p, &s, batch->poll);
  }
}

pm_status pm_anneal_pool(pm_context *ctx, const pm_pool_scaling *b, double steps, pm_sampler *out) {
  const int32_t n = pm_people(b->pool);
  schedule *p;
  PM_NEW(ctx, p, 1);
  PM_NEW(ctx, p->odds, n);
  p->b = b, p->n = n;
  for (int32_t v = 0; v < n; v++)
    p->mean_odds += fmin(p->odds[v] = b->alone[v] / b->reach[v], 1) / n;
  p->last_t = sqrt(LAST_HOLES / n);
  /* A stage or a look may take a pass over those who are alone, so it has about as many steps. */
  p->stage_steps = n / 2 + 1;
  p->look_steps = 1 + (int64_t)(n * p->mean_odds);
  p->stages = (int64_t)fmax(FEWEST_STAGES, (1 - LAST_SHARE) * steps / (double)p->stage_steps);
  p->last_looks = (int64_t)(fmax(LEAST_LAST_STEPS * n, LAST_SHARE * steps) / (double)p->look_steps);
  const double all = (double)(p->stages + HALVINGS) * (double)p->stage_steps +
                     (double)p->last_looks * (double)p->look_steps;
  *out = (pm_sampler){.self = p,
                      .draw = draw,
                      .log_factor = b->log_unscaling,
                      .work = all * (b->work + 10),
                      .scratch = 3 * (size_t)n * sizeof(int32_t),
                      .lanes = 1};
  return PM_OK;
}
