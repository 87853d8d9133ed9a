#include "estimate/lanes.h"

#include <string.h>

#include "base/vector.h"
#include "base/wide.h"
#include "estimate/lane_table.h"

enum { WIDTH = 8 };

typedef struct {
  pm_lane_table table;
  int32_t period;
  bool avx2;
} lanes;

/* The state of eight draws. */
typedef struct {
  pm_floats *gain; /* for each column: the table's R over the draw's own; 0 once taken */
  pm_floats *factor, *to_come; /* the refresh: column factors, and R */
  pm_floats *sums;
  float *level, *beyond; /* the table's R after this row, and after the rows in reach */
  pm_words random[4];
  pm_floats mantissa; /* the weights */
  double exponent[WIDTH];
} herd;

static void carve_herd(const pm_lane_table *t, pm_arena *arena, herd *h) {
  h->gain = pm_carve(arena, t->n, sizeof *h->gain);
  h->factor = pm_carve(arena, t->n, sizeof *h->factor);
  h->to_come = pm_carve(arena, t->n, sizeof *h->to_come);
  h->sums = pm_carve(arena, t->n + 1, sizeof *h->sums);
  h->level = pm_carve(arena, t->n, sizeof *h->level);
  h->beyond = pm_carve(arena, t->n, sizeof *h->beyond);
}

/* xoshiro128+ (Blackman and Vigna 2021), as uniform numbers below 1. */
PM_KERNEL void next_uniform(pm_words *s, pm_floats *out) {
  const pm_words result = s[0] + s[3], shifted = s[1] << 9;
  s[2] ^= s[0], s[3] ^= s[1], s[1] ^= s[2], s[0] ^= s[3], s[2] ^= shifted;
  s[3] = s[3] << 11 | s[3] >> 21;
  *out = __builtin_convertvector((pm_ints)(result >> 8), pm_floats) * 0x1p-24f;
}

/* One Sinkhorn sweep over the rows after `step` that are in reach. The small terms keep every
 * number in the range of a float, in dead draws too. */
PM_KERNEL void refresh(const pm_lane_table *t, const herd *h, int32_t step) {
  const pm_lane_step *const own = t->step + step;
  const int32_t *const restrict column = t->column;
  const float *const restrict entry = t->entry;
  pm_floats *const restrict factor = h->factor, *const restrict to_come = h->to_come;
  for (int32_t j = own->first_column; j < own->end_column; j++) {
    factor[j] = h->gain[j] * (1 / h->level[j]);
    to_come[j] = (pm_floats){0} + h->beyond[j];
  }
  for (int32_t e = own[0].start; e < own[1].start; e++) h->level[column[e]] = t->after[e];
  for (const pm_lane_step *row = own + 1; row < t->step + own->end_row; row++) {
    pm_floats even = (pm_floats){0} + 1e-12f, odd = {0};
    const int32_t end = row[1].start;
    int32_t e = row->start;
    for (; e + 1 < end; e += 2) {
      even += factor[column[e]] * entry[e];
      odd += factor[column[e + 1]] * entry[e + 1];
    }
    if (e < end) even += factor[column[e]] * entry[e];
    const pm_floats share = 1 / (even + odd);
    for (e = row->start; e < end; e++) to_come[column[e]] += share * entry[e];
  }
  for (int32_t j = own->first_column; j < own->end_column; j++) {
    const pm_floats gain = h->level[j] / (to_come[j] + 1e-5f * h->level[j]) + 1e-5f;
    h->gain[j] = (pm_floats)((pm_ints)gain & ((pm_ints)h->gain[j] > 0));
  }
}

/* The row's choice in every lane. `given` is the edge that all must take, or -1 to draw one. */
PM_KERNEL void choose(const pm_lane_table *t, herd *h, int32_t step, int32_t given,
                      pm_ints *chosen) {
  const int32_t first = t->step[step].start, degree = t->step[step + 1].start - first;
  const int32_t *const restrict column = t->column + first;
  pm_floats *const restrict gain = h->gain, *const restrict sums = h->sums;
  pm_floats total = {0}, point;
  sums[0] = total;
  for (int32_t k = 0; k < degree; k++) sums[k + 1] = total += gain[column[k]] * t->pull[first + k];
  next_uniform(h->random, &point);
  point *= total;
  pm_ints passed = {0}, width = {0}, value = {0}, index = {0};
  for (int32_t k = 0; k < degree; k++) {
    pm_ints reached = (pm_ints)sums[k + 1] > (pm_ints)point;
    if (given >= 0) reached = (pm_ints){0} - (k >= given);
    const pm_ints hit = reached & ~passed;
    passed = reached;
    index += reached;
    /* The chance is what the sums made it, rounding and all. */
    width |=
        hit & (pm_ints)(given < 0 ? sums[k + 1] - sums[k] : gain[column[k]] * t->pull[first + k]);
    value |= hit & (pm_ints)((pm_floats){0} + t->value[first + k]);
    gain[column[k]] = (pm_floats)((pm_ints)gain[column[k]] & ~hit);
  }
  *chosen = index + degree;
  const pm_ints alive = passed & ((pm_ints)h->mantissa > 0);
  const pm_floats product =
      h->mantissa * (pm_floats)value * (total / (pm_floats)(width | (~passed & 0x3f800000)));
  h->mantissa = (pm_floats)((pm_ints)product & alive);
}

/* Moves the weights' exponents out of the floats. Returns whether any draw lives. */
PM_KERNEL bool rescale(herd *h) {
  const pm_ints bits = (pm_ints)h->mantissa, alive = bits > 0, exponent = (bits >> 23) - 127;
  int32_t any = 0;
  h->mantissa = (pm_floats)(((bits & 0x7fffff) | 0x3f800000) & alive);
  for (int32_t lane = 0; lane < WIDTH; lane++) {
    h->exponent[lane] += exponent[lane];
    any |= alive[lane];
  }
  return any != 0;
}

PM_KERNEL void run(const lanes *self, herd *h, const pm_batch *batch, int32_t from,
                   const int32_t *given) {
  const pm_lane_table *const t = &self->table;
  for (int32_t j = 0; j < t->n; j++) h->gain[j] = (pm_floats){0} + 1;
  h->mantissa = (pm_floats){0} + 1;
  if (self->period > 0) memcpy(h->level, t->whole, (size_t)t->n * sizeof *h->level);
  for (int32_t step = 0, reached = 0, wait = 0; step < t->n; step++) {
    const pm_lane_step *const own = t->step + step;
    pm_ints chosen;
    if (self->period > 0 && wait-- == 0) {
      for (; reached < t->step[own->end_row].start; reached++)
        h->beyond[t->column[reached]] = t->after[reached];
      refresh(t, h, step);
      wait = self->period - 1;
      pm_tick(batch->poll, reached - own->start);
    } else if (self->period > 0) {
      for (int32_t e = own[0].start; e < own[1].start; e++) h->level[t->column[e]] = t->after[e];
    }
    choose(t, h, step, given == NULL ? -1 : pm_find(t->graph, own->row, given[own->row]), &chosen);
    if (!rescale(h)) return;
    for (int32_t lane = 0; batch->matching != NULL && lane < WIDTH && from + lane < batch->count;
         lane++)
      if (h->mantissa[lane] > 0)
        pm_place(batch, from + lane, own->row, pm_column(t->graph, own->row, chosen[lane]));
    pm_tick(batch->poll, 20 + 4.0 * (own[1].start - own[0].start));
  }
}

PM_AVX2 void run_avx2(const lanes *self, herd *h, const pm_batch *batch, int32_t from) {
  run(self, h, batch, from, NULL);
}

static void run_portable(const lanes *self, herd *h, const pm_batch *batch, int32_t from,
                         const int32_t *given) {
  run(self, h, batch, from, given);
}

static double log_weight(const herd *h, int32_t lane) {
  return log((double)h->mantissa[lane]) + h->exponent[lane] * PM_LOG2;
}

static void draw(const void *data, const pm_batch *batch) {
  const lanes *const self = data;
  for (int32_t from = 0; from < batch->count; from += WIDTH) {
    const int32_t count = pm_min(WIDTH, batch->count - from);
    herd h = {0};
    carve_herd(&self->table, &(pm_arena){.base = batch->scratch}, &h);
    for (int32_t lane = 0; lane < count; lane++)
      for (int32_t k = 0; k < 4; k++)
        h.random[k][lane] = (uint32_t)(pm_next(batch->random + from + lane) >> 32);
    if (self->avx2) run_avx2(self, &h, batch, from);
    else run_portable(self, &h, batch, from, NULL);
    for (int32_t lane = 0; lane < count; lane++)
      batch->log_weight[from + lane] += log_weight(&h, lane);
  }
}

static double weigh(const void *data, const int32_t *matching, void *scratch, pm_context *poll) {
  const lanes *const self = data;
  herd h = {0};
  carve_herd(&self->table, &(pm_arena){.base = scratch}, &h);
  run_portable(self, &h, &(pm_batch){.poll = poll}, 0, matching);
  return log_weight(&h, 0);
}

pm_status pm_lanes(pm_context *ctx, const pm_scaling *b, const int32_t *order, int32_t period,
                   pm_sampler *out) {
  lanes *self;
  herd h;
  pm_arena arena = {0};
  PM_NEW(ctx, self, 1);
  *self = (lanes){.period = period, .avx2 = pm_use_avx2(ctx)};
  PM_TRY(pm_lane_tables(ctx, b, order, &self->table));
  const pm_lane_table *const t = &self->table;
  double work = 200 + 12.0 * t->n + 1.5 * t->step[t->n].start;
  for (int64_t k = 0; period > 0 && k < t->n; k += period) {
    const pm_lane_step *const own = t->step + k;
    work += 0.8 * (t->step[own->end_row].start - own->start) + 2.0 * (double)(own->end_row - k) +
            2.0 * (own->end_column - own->first_column);
  }
  carve_herd(t, &arena, &h);
  *out = (pm_sampler){.self = self,
                      .draw = draw,
                      .weigh = weigh,
                      .log_factor = t->log_factor,
                      .work = work / WIDTH,
                      .scratch = arena.used,
                      .lanes = WIDTH};
  return PM_OK;
}
