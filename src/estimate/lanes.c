#include "estimate/lanes.h"

#include "base/wide.h"
#include "estimate/lookahead.h"

typedef float refresh_real;
typedef pm_floats refresh_value;
#define MAGNITUDE(x) ((pm_floats)((pm_ints)(x)&INT32_MAX))
#include "estimate/refresh.h"

enum { WIDTH = PM_LANE_WIDTH, LONG_ROW = 20 };

typedef struct {
  pm_lane_table table;
  int32_t start;   /* before this step, the table is fixed */
  int32_t skipped; /* the edges before it, which have no messages */
  bool *due;       /* of each step from there on: whether a refresh comes first */
  float cavity;
  float *message, *to_come; /* at that step */
  bool avx2;
} lanes;

/* The state of eight draws. */
typedef struct {
  pm_floats *is_free; /* 1 or 0, for each column */
  pm_floats *message, *to_come;
  pm_floats *share, *sums; /* along one row */
  double *left;            /* for an implicit table */
  float *pull;
  pm_words random[4];
  pm_floats mantissa; /* the weights */
  double exponent[WIDTH];
  int32_t from, to; /* the steps to take */
} lane_state;

static lane_state carve_state(const lanes *self, pm_arena *arena) {
  const int32_t n = self->table.n;
  lane_state state = {.is_free = pm_carve(arena, n, sizeof *state.is_free), .to = n};
  state.share = pm_carve(arena, n, sizeof *state.share);
  state.sums = pm_carve(arena, n + 1, sizeof *state.sums);
  state.message = pm_carve(arena, self->table.step[n].start - self->skipped, sizeof *state.message);
  state.to_come = pm_carve(arena, n, sizeof *state.to_come);
  state.left = pm_carve(arena, n, sizeof *state.left);
  state.pull = pm_carve(arena, n, sizeof *state.pull);
  return state;
}

/* xoshiro128+ (Blackman and Vigna 2021), as uniform numbers below 1. */
PM_KERNEL void next_uniform(pm_words *s, pm_floats *out) {
  const pm_words result = s[0] + s[3], shifted = s[1] << 9;
  s[2] ^= s[0], s[3] ^= s[1], s[1] ^= s[2], s[0] ^= s[3], s[2] ^= shifted;
  s[3] = s[3] << 11 | s[3] >> 21;
  *out = __builtin_convertvector((pm_ints)(result >> 8), pm_floats) * 0x1p-24f;
}

PM_KERNEL void refresh_rows(const lanes *self, const lane_state *state, int32_t from, int32_t to) {
  const pm_lane_table t = self->table;
  const lane_state s = *state;
  const int32_t skipped = self->skipped;
  const float cavity = self->cavity;
  for (int32_t step = from; step < to; step++) {
    const int32_t first = t.step[step].start;
    refresh_row(t.step[step + 1].start - first, t.column + first, t.entry + first, cavity,
                s.is_free, s.message + (first - skipped), s.to_come, s.share);
  }
}

/* The row's shares, and their running sums. A refreshed share stays within a factor 1000 of the
 * table's, so no choice is ever ruled out by it. */
PM_KERNEL void share_out(const lanes *self, const lane_state *state, const pm_lane_row *row,
                         int32_t first, bool refreshed) {
  const int32_t *const restrict column = row->column;
  const float *const restrict pull = row->pull;
  pm_floats *const restrict sums = state->sums;
  pm_floats total = {0};
  sums[0] = total;
  for (int32_t k = 0, degree = row->degree; k < degree; k++) {
    pm_floats share = state->is_free[column[k]] * pull[k];
    if (refreshed) {
      const float after = self->table.after[first + k];
      state->to_come[column[k]] -= state->message[first - self->skipped + k];
      share *= after / (MAGNITUDE(state->to_come[column[k]]) + 1e-3f * after) + 1e-3f;
    }
    sums[k + 1] = total += share;
  }
}

/* What a row's choice comes to in every lane: its edge, or the degree if there is none; and as
 * bits, its share and its value. The share is what the sums made it, rounding and all. */
typedef struct {
  pm_ints edge, width, value;
} choice;

PM_KERNEL choice take_in_step(const pm_lane_row *row, const lane_state *state,
                              const pm_floats *point, int32_t given) {
  const int32_t *const restrict column = row->column;
  const float *const restrict values = row->value;
  pm_floats *const restrict is_free = state->is_free;
  const pm_floats *const restrict sums = state->sums;
  pm_ints passed = {0};
  choice c = {.edge = passed + row->degree};
  for (int32_t k = 0, degree = row->degree; k < degree; k++) {
    pm_ints reached = (pm_ints)sums[k + 1] > (pm_ints)*point;
    if (given >= 0) reached = (pm_ints){0} - (k >= given);
    const pm_ints hit = reached & ~passed;
    passed = reached;
    c.edge += reached;
    c.width |= hit & (pm_ints)(sums[k + 1] - sums[k]);
    c.value |= hit & (pm_ints)((pm_floats){0} + values[k]);
    is_free[column[k]] = (pm_floats)((pm_ints)is_free[column[k]] & ~hit);
  }
  return c;
}

/* The same for a long row, where it is quicker to find the edges first and take them one by one. */
PM_KERNEL choice take_by_lane(const pm_lane_row *row, const lane_state *state,
                              const pm_floats *point) {
  const pm_floats *const sums = state->sums;
  pm_ints edge = (pm_ints){0} + row->degree;
  pm_floats width = {0}, value = {0};
#pragma GCC unroll 4
  for (int32_t k = 1; k <= row->degree; k++) edge += (pm_ints)sums[k] > (pm_ints)*point;
#pragma GCC unroll 8
  for (int32_t lane = 0; lane < WIDTH; lane++) {
    const int32_t k = edge[lane];
    if (k == row->degree) continue;
    width[lane] = sums[k + 1][lane] - sums[k][lane];
    value[lane] = row->value[k];
    state->is_free[row->column[k]][lane] = 0;
  }
  return (choice){edge, (pm_ints)width, (pm_ints)value};
}

/* `given` is the edge that all lanes must take, or -1 to draw one. */
PM_KERNEL void choose(const pm_lane_row *row, lane_state *state, int32_t given, pm_ints *chosen) {
  const pm_floats total = state->sums[row->degree];
  pm_floats point;
  next_uniform(state->random, &point);
  point *= total;
  const choice c = row->degree > LONG_ROW && given < 0 ? take_by_lane(row, state, &point)
                                                       : take_in_step(row, state, &point, given);
  const pm_ints width = c.width, value = c.value;
  *chosen = c.edge;
  const pm_ints alive = ((pm_ints)state->mantissa > 0) & (width > 0);
  const pm_floats product =
      state->mantissa * (pm_floats)value * (total / (pm_floats)(width | (~alive & 0x3f800000)));
  state->mantissa = (pm_floats)((pm_ints)product & alive);
}

/* Moves the weights' exponents out of the floats. Returns whether any draw lives. */
PM_KERNEL bool rescale(lane_state *state) {
  const pm_ints bits = (pm_ints)state->mantissa, alive = bits > 0, exponent = (bits >> 23) - 127;
  int32_t any = 0;
  state->mantissa = (pm_floats)(((bits & 0x7fffff) | 0x3f800000) & alive);
  for (int32_t lane = 0; lane < WIDTH; lane++) {
    state->exponent[lane] += exponent[lane];
    any |= alive[lane];
  }
  return any != 0;
}

PM_KERNEL void start_state(const lanes *self, lane_state *state) {
  state->mantissa = (pm_floats){0} + 1;
  for (int32_t j = 0; state->to == self->table.n && j < self->table.n; j++) {
    if (state->from == 0) state->is_free[j] = state->mantissa;
    state->to_come[j] = state->mantissa * self->to_come[j];
  }
}

PM_KERNEL void run(const lanes *self, lane_state *state, const pm_batch *batch, int32_t from,
                   const int32_t *given) {
  const pm_lane_table *const t = &self->table;
  start_state(self, state);
  for (int32_t step = state->from, to = state->to, reached = 0; step < to; step++) {
    const pm_lane_step *const own = t->step + step;
    const pm_lane_row row = t->row_factor == NULL
                                ? pm_stored_row(t, step)
                                : pm_implicit_row(t, step, state->left, state->pull);
    pm_ints chosen;
    if (step >= self->start) {
      for (; reached < t->step[t->end_row[step]].start - self->skipped; reached++)
        state->message[reached] = (pm_floats){0} + self->message[reached];
      if (self->due[step]) {
        refresh_rows(self, state, step, t->end_row[step]);
        pm_tick(batch->poll, 3.0 * (self->skipped + reached - own->start));
      }
      share_out(self, state, &row, own->start, true);
    } else {
      share_out(self, state, &row, own->start, false);
    }
    choose(&row, state, given == NULL ? -1 : pm_find(t->graph, own->row, given[own->row]), &chosen);
    if (!rescale(state)) return;
    for (int32_t lane = 0; batch->matching != NULL && lane < WIDTH && from + lane < batch->count;
         lane++)
      if (state->mantissa[lane] > 0)
        pm_place(batch, from + lane, own->row, pm_column(t->graph, own->row, chosen[lane]));
    pm_tick(batch->poll, 20 + 4.0 * row.degree);
  }
}

PM_AVX2 void run_avx2(const lanes *self, lane_state *state, const pm_batch *batch, int32_t from) {
  run(self, state, batch, from, NULL);
}

static void run_portable(const lanes *self, lane_state *state, const pm_batch *batch, int32_t from,
                         const int32_t *given) {
  run(self, state, batch, from, given);
}

static double log_weight_of(const lane_state *state, int32_t lane) {
  return log((double)state->mantissa[lane]) + state->exponent[lane] * PM_LOG2;
}

static void draw(const void *data, const pm_batch *batch) {
  const lanes *const self = data;
  for (int32_t from = 0; from < batch->count; from += WIDTH) {
    const int32_t count = pm_min(WIDTH, batch->count - from);
    lane_state state = carve_state(self, PM_ARENA(batch->scratch));
    for (int32_t lane = 0; lane < count; lane++)
      for (int32_t k = 0; k < 4; k++)
        state.random[k][lane] = (uint32_t)(pm_next(batch->random + from + lane) >> 32);
    if (self->avx2) run_avx2(self, &state, batch, from);
    else run_portable(self, &state, batch, from, NULL);
    for (int32_t lane = 0; lane < count; lane++)
      batch->log_weight[from + lane] += log_weight_of(&state, lane);
  }
}

static double weigh(const void *data, const int32_t *matching, void *scratch, pm_context *poll) {
  const lanes *const self = data;
  lane_state state = carve_state(self, PM_ARENA(scratch));
  run_portable(self, &state, &(pm_batch){.poll = poll}, 0, matching);
  return log_weight_of(&state, 0);
}

int32_t pm_lanes_fixed_steps(const pm_sampler *sampler) {
  return ((const lanes *)sampler->self)->start;
}

pm_lane_columns pm_lanes_columns(const pm_sampler *sampler, void *scratch) {
  const lane_state state = carve_state(sampler->self, PM_ARENA(scratch));
  return (pm_lane_columns){state.is_free, state.left};
}

void pm_lanes_advance(const pm_sampler *sampler, void *scratch, pm_random *random, int32_t from,
                      int32_t to, double log_weight[PM_LANE_WIDTH], pm_context *poll) {
  const lanes *const self = sampler->self;
  const pm_batch batch = {.poll = poll};
  lane_state state = carve_state(self, PM_ARENA(scratch));
  state.from = from;
  state.to = to;
  for (int32_t k = 0; k < 4 * WIDTH; k++)
    state.random[k / WIDTH][k % WIDTH] = (uint32_t)(pm_next(random) >> 32);
  if (self->avx2) run_avx2(self, &state, &batch, 0);
  else run_portable(self, &state, &batch, 0, NULL);
  for (int32_t lane = 0; lane < WIDTH; lane++) log_weight[lane] += log_weight_of(&state, lane);
}

/* From m = B; a few passes on, if they can be made with nothing taken. */
static pm_status first_messages(pm_context *ctx, lanes *self, size_t scratch) {
  const pm_lane_table *const t = &self->table;
  const int32_t first = self->skipped, edges = t->step[t->n].start - first;
  char *memory;
  PM_NEW(ctx, self->message, edges);
  PM_NEW(ctx, self->to_come, t->n);
  PM_NEW(ctx, memory, scratch);
  lane_state state = carve_state(self, PM_ARENA(memory));
  start_state(self, &state);
  for (int32_t e = 0; e < edges; e++)
    state.to_come[t->column[first + e]] += state.message[e] = (pm_floats){0} + t->entry[first + e];
  for (int32_t pass = 0; self->start == 0 && pass < PM_FIRST_PASSES;
       pass++, pm_tick(ctx, 6.0 * edges))
    refresh_rows(self, &state, 0, t->n);
  for (int32_t e = 0; e < edges; e++)
    self->to_come[t->column[first + e]] += self->message[e] = state.message[e][0];
  pm_free(ctx, memory);
  return PM_OK;
}

/* Where fewer rows than usual are in reach, a refresh is both cheaper and more use, since each
 * choice moves them further. So the gap between refreshes grows as the square of their number. */
static void plan_refreshes(const lanes *self, int32_t refresh) {
  const pm_lane_table *const t = &self->table;
  double usual = 0;
  int64_t credit = 0;
  for (int32_t k = self->start; k < t->n; k++) usual += (t->end_row[k] - k) / (double)t->n;
  for (int32_t k = self->start; k < t->n; k++) {
    const double rows = t->end_row[k] - k;
    self->due[k] =
        refresh == 0 || pm_refresh_due(refresh, (int32_t)(rows * fmin(rows / usual, 2)), &credit);
  }
}

static double work_of_lanes(const lanes *self) {
  const pm_lane_table *const t = &self->table;
  const double per_edge = t->row_factor == NULL ? 2.5 : 4;
  double work = 500 + 25.0 * t->n + per_edge * pm_edge_count(t->graph) +
                2.5 * (t->step[t->n].start - self->skipped);
  for (int32_t k = self->start; k < t->n; k++)
    if (self->due[k])
      work += 4.0 * (t->step[t->end_row[k]].start - t->step[k].start) + 15.0 * (t->end_row[k] - k);
  return work;
}

pm_status pm_lanes(pm_context *ctx, const pm_lane_table *table, int32_t refresh, pm_sampler *out) {
  lanes *self;
  pm_arena arena = {0};
  PM_NEW(ctx, self, 1);
  *self =
      (lanes){.table = *table, .cavity = (float)pm_cavity(table->graph), .avx2 = pm_use_avx2(ctx)};
  if (table->row_factor != NULL) {
    self->start = table->n;
  } else if (refresh == 0) {
    self->start = pm_max(0, table->n - 2 - (int32_t)(0.7 * sqrt(table->n)));
    self->skipped = table->step[self->start].start;
  }
  PM_NEW(ctx, self->due, table->n);
  plan_refreshes(self, refresh);
  carve_state(self, &arena);
  PM_TRY(first_messages(ctx, self, arena.used));
  *out = (pm_sampler){.self = self,
                      .draw = draw,
                      .weigh = weigh,
                      .log_factor = table->log_factor,
                      .work = work_of_lanes(self) / WIDTH,
                      .scratch = arena.used,
                      .lanes = WIDTH};
  return PM_OK;
}
