#include "pool/anneal.h"

/* The last mu leaves about this many people alone who should not be. */
static const double LAST_HOLES = 0.5;
/* The share of the steps that go to the last factor, and the fewest for each person. */
static const double LAST_SHARE = 0.2, LEAST_LAST_STEPS = 100;
enum { FEWEST_STAGES = 200 };
/* Before the stages, mu is halved this many times. At the first, the chance of any pair is below
 * rounding. */
enum { HALVINGS = 30 };

/* Odd sets keep more people alone than the scaling foresees. So mu is then halved until the last
 * factor is at least the first of these on a trial run of so many steps for each person. Each
 * halving adds this share of the stages. */
static const double LEAST_LAST_FACTOR = 0.1, TRIAL_STEPS = 200, HALVING_SHARE = 0.05;
enum { MOST_LATE_HALVINGS = 40 };

typedef struct {
  const pm_pool_scaling *b;
  int32_t n;
  double *odds;                        /* B_vv / R_v */
  double mean_odds;                    /* each taken as at most 1; it is 0 if nobody is optional */
  double last_t;                       /* mu is t^2 / (1 - t), and t falls evenly from 1 to this */
  int64_t late_stages, halving_stages; /* after the others: in all, and for each halving of mu */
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

/* Stage 0 is the first after the early halvings. */
static double mu_at(const schedule *p, int64_t stage) {
  const int64_t even = pm_min64(stage > 0 ? stage + 1 : 1, p->stages);
  const double gone = (1 - p->last_t) * (double)even / (double)p->stages;
  const double late = (double)(stage + 1 - even) / (double)p->halving_stages;
  return (1 - gone) * (1 - gone) / gone * exp2(stage < 0 ? (double)-stage : -late);
}

/* Starts with everybody alone, and returns the weight after the last stage. */
static pm_wide cool(const schedule *p, state *s, pm_context *poll) {
  pm_wide weight = pm_widen(p->n);
  set_mu(p, s, mu_at(p, -HALVINGS));
  s->alone = p->n;
  for (int32_t v = 0; v < p->n; v++) {
    s->partner[v] = PM_ALONE, s->person[v] = s->place[v] = v;
    weight = pm_wide_mul(weight, pm_widen(p->b->alone[v] + s->mu * p->b->reach[v]));
  }
  for (int64_t stage = 1 - HALVINGS; stage < p->stages + p->late_stages; stage++) {
    const double mu = mu_at(p, stage), before = total_rate(p, s);
    weight = pm_wide_mul(weight, weight_ratio(p, s, mu));
    set_mu(p, s, mu);
    weight = pm_wide_mul(weight, pm_widen(total_rate(p, s) / before));
    take_steps(p, s, p->stage_steps, poll);
  }
  return weight;
}

/* Over the looks, the means of the weight at mu = 0 over that at the state's own, and of 1. Each
 * is divided by the total rate, since the steps favour a state by that. */
static pm_wide last_factor(const schedule *p, state *s, int64_t looks, double *one,
                           pm_context *poll) {
  pm_wide sum = {0, 0};
  *one = 0;
  for (int64_t look = 0; look < looks; look++) {
    take_steps(p, s, p->look_steps, poll);
    const double share = 1 / (total_rate(p, s) * (double)looks);
    *one += share;
    if (s->alone == 0 || p->mean_odds > 0)
      sum = pm_wide_add(sum, pm_wide_mul(weight_ratio(p, s, 0), pm_widen(share)));
  }
  return sum;
}

static state state_in(int32_t *memory, int32_t n, pm_random *random) {
  return (state){memory, memory + n, memory + INT64_C(2) * n, .random = random};
}

/* On a fixed stream, with the fewest stages. */
static pm_status count_late_halvings(pm_context *ctx, schedule p, int32_t *halvings) {
  pm_random random = pm_stream(0, 0);
  int32_t *memory;
  PM_NEW(ctx, memory, 3.0 * p.n);
  state s = state_in(memory, p.n, &random);
  const int64_t looks = 1 + (int64_t)(TRIAL_STEPS * p.n / (double)p.look_steps);
  p.stages = FEWEST_STAGES, p.halving_stages = 1;
  cool(&p, &s, ctx);
  for (*halvings = 0; *halvings < MOST_LATE_HALVINGS; ++*halvings, set_mu(&p, &s, s.mu / 2)) {
    double one = 0;
    const pm_wide factor = last_factor(&p, &s, looks, &one, ctx);
    if (pm_narrow(factor) >= LEAST_LAST_FACTOR * one) break;
  }
  pm_free(ctx, memory);
  return PM_OK;
}

static void draw(const void *self, const pm_batch *batch) {
  const schedule *const p = self;
  for (int32_t lane = 0; lane < batch->count; lane++) {
    state s = state_in(batch->scratch, p->n, batch->random + lane);
    double one = 0;
    const pm_wide weight = cool(p, &s, batch->poll);
    batch->log_weight[lane] +=
        pm_wide_log(pm_wide_mul(weight, last_factor(p, &s, p->last_looks, &one, batch->poll)));
  }
}

pm_status pm_anneal_pool(pm_context *ctx, const pm_pool_scaling *b, double steps, pm_sampler *out) {
  const int32_t n = pm_people(b->pool);
  schedule *p;
  int32_t halvings = 0;
  PM_NEW(ctx, p, 1);
  PM_NEW(ctx, p->odds, n);
  p->b = b, p->n = n;
  for (int32_t v = 0; v < n; v++)
    p->mean_odds += fmin(p->odds[v] = b->alone[v] / b->reach[v], 1) / n;
  p->last_t = sqrt(LAST_HOLES / n);
  /* A stage or a look may take a pass over those who are alone, so it has about as many steps. */
  p->stage_steps = n / 2 + 1;
  p->look_steps = 1 + (int64_t)(n * p->mean_odds);
  PM_TRY(count_late_halvings(ctx, *p, &halvings));
  p->stages = (int64_t)fmax(FEWEST_STAGES, (1 - LAST_SHARE) * steps / (double)p->stage_steps);
  p->halving_stages = (int64_t)(HALVING_SHARE * (double)p->stages);
  p->late_stages = halvings * p->halving_stages;
  p->last_looks = (int64_t)(fmax(LEAST_LAST_STEPS * n, LAST_SHARE * steps) / (double)p->look_steps);
  const double all = (double)(HALVINGS + p->stages + p->late_stages) * (double)p->stage_steps +
                     (double)p->last_looks * (double)p->look_steps;
  *out = (pm_sampler){.self = p,
                      .draw = draw,
                      .log_factor = b->log_unscaling,
                      .work = all * (b->work + 10),
                      .scratch = 3 * (size_t)n * sizeof(int32_t),
                      .lanes = 1};
  return PM_OK;
}
