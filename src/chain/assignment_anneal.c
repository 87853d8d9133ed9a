#include "chain/assignment_anneal.h"

/* A leg is a series of stages in which the log of the fugacity falls by 1. At the first
 * fugacity, the chance that the state has any edge is at most this. */
static const double FIRST_EDGE = 1e-12;
/* The last fugacity is this over n^2, where a place that must be filled is next to never empty. */
static const double LAST_FUGACITY = 1e-5;
/* Stages for each place and unit of effort. */
static const double STAGES = 4;

typedef struct {
  pm_chain chain;
  int32_t legs;
  double first_fugacity, *stages; /* in each leg */
} annealer;

static pm_walker carve(const annealer *self, pm_arena *arena) {
  pm_walker w = {.chain = &self->chain};
  w.state = pm_carve(arena, 1, self->chain.state_bytes);
  w.scratch = pm_carve(arena, 1, self->chain.scratch_bytes);
  return w;
}

static void draw(const void *data, const pm_batch *batch) {
  const annealer *const self = data;
  pm_walker w = carve(self, PM_ARENA(batch->scratch));
  for (int32_t lane = 0; lane < batch->count; lane++) {
    double fugacity = self->first_fugacity, sum = 0;
    w.random = (pm_random){pm_next(batch->random + lane)};
    pm_empty_all_places(&w);
    for (int32_t leg = 0; leg < self->legs; leg++) {
      const double fall = exp(-1 / self->stages[leg]);
      for (int64_t k = (int64_t)self->stages[leg]; k > 0; k--) {
        sum += pm_change_fugacity(&w, fugacity, fugacity * fall);
        pm_open_worms(&w, fugacity *= fall, batch->poll);
      }
    }
    batch->log_weight[lane] += sum + pm_change_fugacity(&w, fugacity, 0);
  }
}

/* Roughly the standard deviation of the number of empty places. Stages are as dense as that. */
static double pace(const double *heavy, int32_t count, double n, double fugacity) {
  double variance = 2 * n * fugacity / (1 + pow(fugacity, 3) / 2);
  for (int32_t k = 0; k < count; k++) {
    const double odds = heavy[k] / (fugacity * fugacity);
    variance += 4 / (2 + odds + 1 / odds);
  }
  return sqrt(variance);
}

pm_status pm_anneal_assignment(pm_context *ctx, const pm_balance *b, const pm_capacity_worm *worm,
                               double effort, pm_sampler *out) {
  const pm_assignment *const a = b->graph;
  annealer *self;
  pm_arena arena = {0};
  double sum = 0, length = 0, stages = 0, log_start = b->log_factor;
  PM_NEW(ctx, self, 1);
  self->chain = pm_capacity_chain(worm);
  const double n = self->chain.n;
  double *heavy; /* the scaled weights over 1, each of which comes in at its own fugacity */
  int32_t count = 0;
  PM_NEW(ctx, heavy, a->edges);
  for (int32_t e = 0; e < a->edges; e++, pm_tick(ctx, 2)) {
    sum += heavy[count] = b->edge[e];
    count += b->edge[e] > 1;
  }
  self->first_fugacity = sqrt((1 + sum) / FIRST_EDGE);
  self->legs = (int32_t)ceil(log(self->first_fugacity * n * n / LAST_FUGACITY));
  PM_NEW(ctx, self->stages, self->legs);
  for (int32_t leg = 0; leg < self->legs; leg++, pm_tick(ctx, 5.0 * count))
    length += self->stages[leg] = pace(heavy, count, n, self->first_fugacity * exp(-leg - 0.5));
  pm_free(ctx, heavy);
  for (int32_t leg = 0; leg < self->legs; leg++)
    stages += self->stages[leg] = 1 + floor(STAGES * effort * n * self->stages[leg] / length);
  const double row = pm_row_fugacity(self->first_fugacity);
  const double column = pm_column_fugacity(self->first_fugacity);
  for (int32_t v = 0; v < a->vertices; v++) {
    const double fugacity = v < a->rows ? row : column;
    log_start +=
        pm_most_empty(a, v) * log(b->alone[v] + fugacity) + pm_least_load(a, v) * log(fugacity);
  }
  carve(self, &arena);
  *out = (pm_sampler){.self = self,
                      .draw = draw,
                      .log_factor = log_start,
                      .work = stages * (100 + 2 * n * self->chain.step_work) + a->edges,
                      .scratch = arena.used,
                      .lanes = 1};
  return PM_OK;
}
