/* Walks on the state table: one kernel for the body, then the last `tail` rows.
 *
 * Under the Perron kernel, the body's probability depends only on the state x where it ends: it
 * is v(x) / lambda^rows. An exact draw follows the true completions h in the tail, so it is
 * uniform once h(x) / v(x) is constant. Where memory cuts the tail short of that, the body is
 * kept with a chance in proportion to h(x) / v(x) and otherwise drawn again, which is exact too. */
#include <math.h>

#include "band/perron.h"
#include "band/samplers.h"
#include "band/strides.h"

typedef struct {
  pm_band_table table;
  int32_t n, tail;
  double *guide, log_lambda; /* the Perron vector, or ones for uniform choice */
  double **completions;      /* exact draws only: [rows left][state], for up to `tail` rows */
  double *keep; /* the chance of keeping a body that ends in each state, or NULL for 1 */
  pm_strides strides;
} walk;

/* The most memory for the completions of the tail. */
static const double TAIL_BYTES = 1 << 27;

static inline int32_t cumulate(const pm_band_table *b, int32_t x, int32_t rows, const double *value,
                               double *sums) {
  const int32_t *const next = b->next + pm_band_first_move(b, x);
  const int32_t choices = pm_band_choices(b, x, rows);
  double sum = 0;
  for (int32_t j = 0; j < choices; j++) sums[j] = sum += value[next[j]];
  return choices;
}

/* Moves every draw on by one row, in proportion to `value` at the next state. */
static void step_by_value(const walk *w, const pm_batch *batch, int32_t row, const double *value,
                          int32_t *state, double *log_weight) {
  const pm_band_table *const b = &w->table;
  double *const sums = batch->scratch;
  for (int32_t lane = 0; lane < batch->count; lane++) {
    const int32_t choices = cumulate(b, state[lane], w->n - row, value, sums);
    const int32_t move =
        pm_band_first_move(b, state[lane]) + pm_pick(batch->random + lane, sums, choices);
    state[lane] = b->next[move];
    pm_place(batch, lane, row, row + b->offset[move]);
    if (log_weight != NULL) log_weight[lane] += log(sums[choices - 1] / value[state[lane]]);
  }
  pm_tick(batch->poll, 10.0 * batch->count * (b->t + 1));
}

/* The rows at the start of the body that are taken in strides. */
static int32_t rows_in_strides(const walk *w) {
  return w->strides.rows == 0 ? 0 : (w->n - w->tail) / w->strides.rows * w->strides.rows;
}

static void walk_strides(const walk *w, const pm_batch *batch, int32_t *state, int32_t *unforced) {
  for (int32_t lane = 0; lane < batch->count; lane++) state[lane] = unforced[lane] = 0;
  for (int32_t row = 0, end = rows_in_strides(w); row < end; row += w->strides.rows) {
    pm_stride(&w->strides, batch, row, state, unforced);
    pm_tick(batch->poll, 10.0 * batch->count);
  }
}

static void walk_body(const walk *w, const pm_batch *batch, int32_t *state) {
  int32_t unforced[PM_LANES];
  walk_strides(w, batch, state, unforced);
  for (int32_t row = rows_in_strides(w); row < w->n - w->tail; row++)
    step_by_value(w, batch, row, w->guide, state, NULL);
}

static void draw_uniform(const void *self, const pm_batch *batch) {
  const walk *const w = self;
  int32_t state[PM_LANES], unforced[PM_LANES];
  walk_strides(w, batch, state, unforced);
  for (int32_t lane = 0; lane < batch->count; lane++)
    batch->log_weight[lane] += unforced[lane] * log(w->table.t + 1.0);
  for (int32_t row = rows_in_strides(w); row < w->n; row++)
    step_by_value(w, batch, row, w->guide, state, batch->log_weight);
}

static double weigh_uniform(const void *self, const int32_t *matching, void *scratch,
                            pm_context *poll) {
  const walk *const w = self;
  (void)scratch;
  return pm_band_uniform_weight(&(pm_graph){.n = w->n, .s = w->table.s, .t = w->table.t}, matching,
                                poll);
}

static void draw_perron(const void *self, const pm_batch *batch) {
  const walk *const w = self;
  int32_t state[PM_LANES];
  walk_body(w, batch, state);
  for (int32_t lane = 0; lane < batch->count; lane++)
    batch->log_weight[lane] += (w->n - w->tail) * w->log_lambda - log(w->guide[state[lane]]);
  for (int32_t row = w->n - w->tail; row < w->n; row++)
    step_by_value(w, batch, row, w->guide, state, batch->log_weight);
}

static void draw_exact(const void *self, const pm_batch *batch) {
  const walk *const w = self;
  int32_t state[PM_LANES];
  if (batch->matching == NULL) return;
  walk_body(w, batch, state);
  for (int32_t lane = 0; w->keep != NULL && lane < batch->count; lane++) {
    pm_batch again = *batch;
    again.count = 1;
    again.random += lane;
    again.matching += lane;
    while (pm_uniform(again.random) >= w->keep[state[lane]]) walk_body(w, &again, state + lane);
  }
  for (int32_t row = w->n - w->tail; row < w->n; row++)
    step_by_value(w, batch, row, w->completions[w->n - row - 1], state, NULL);
}

static double weigh_perron(const void *self, const int32_t *matching, void *scratch,
                           pm_context *poll) {
  const walk *const w = self;
  const pm_band_table *const b = &w->table;
  double *const sums = scratch;
  double log_weight = (w->n - w->tail) * w->log_lambda;
  for (int32_t row = 0, x = 0; row < w->n; row++) {
    int32_t move = pm_band_first_move(b, x);
    while (row + b->offset[move] != matching[row]) move++;
    if (row == w->n - w->tail) log_weight -= log(w->guide[x]);
    if (row >= w->n - w->tail)
      log_weight +=
          log(sums[cumulate(b, x, w->n - row, w->guide, sums) - 1] / w->guide[b->next[move]]);
    x = b->next[move];
    pm_tick(poll, 5.0 + b->t);
  }
  return log_weight;
}

static pm_status prepare_body(pm_context *ctx, walk *w) {
  double lambda = 1;
  PM_TRY(pm_band_right(ctx, &w->table, &w->guide, &lambda));
  w->log_lambda = log(lambda);
  return pm_plan_strides(ctx, &w->table, w->guide, &w->strides);
}

static pm_sampler describe(const walk *w) {
  const double fast_rows = rows_in_strides(w), slow_rows = w->n - fast_rows;
  return (pm_sampler){.self = w,
                      .work = 30 + 4 * fast_rows / pm_max(w->strides.rows, 1) +
                              slow_rows * (15 + 3.0 * w->table.t),
                      .scratch = ((size_t)w->table.t + 1) * sizeof(double),
                      .lanes = 8};
}

pm_status pm_band_uniform(pm_context *ctx, const pm_graph *band, pm_sampler *out) {
  const pm_graph g = pm_band_trim(band);
  walk *w;
  if (g.s == 0 || g.t == 0 || g.s == g.n - 1 || pm_stride_rows(g.s, g.t) < 2)
    return pm_band_pool(ctx, &g, out);
  PM_NEW(ctx, w, 1);
  *w = (walk){.n = g.n, .tail = g.t};
  PM_TRY(pm_band_build(ctx, g.s, g.t, true, &w->table));
  PM_NEW(ctx, w->guide, w->table.states);
  for (int32_t x = 0; x < w->table.states; x++) w->guide[x] = 1;
  PM_TRY(pm_plan_strides(ctx, &w->table, w->guide, &w->strides));
  *out = describe(w);
  out->draw = draw_uniform;
  out->weigh = weigh_uniform;
  return PM_OK;
}

pm_status pm_band_perron(pm_context *ctx, const pm_graph *band, pm_sampler *out) {
  const pm_graph g = pm_band_for_perron(band);
  walk *w;
  PM_NEW(ctx, w, 1);
  PM_TRY(pm_band_build(ctx, g.s, g.t, true, &w->table));
  w->n = g.n;
  w->tail = pm_min(g.n, g.t);
  PM_TRY(prepare_body(ctx, w));
  *out = describe(w);
  out->draw = draw_perron;
  out->weigh = weigh_perron;
  out->constant = w->table.states == 1;
  return PM_OK;
}

/* The last rows, each of which keeps a table of its own. */
static double longest_tail(const pm_graph *g, double memory_limit) {
  const double room = fmin(TAIL_BYTES, memory_limit / 8);
  const double rows = fmax(2.0 * g->t, floor(room / (8 * pm_band_state_count(g->s, g->t))));
  return fmin(fmin(g->n, rows), 4 * pm_band_settling_rows(g->s, g->t));
}

double pm_band_exact_bytes(const pm_graph *band, double memory_limit) {
  const pm_graph g = pm_band_trim(band);
  const double tail = longest_tail(&g, memory_limit);
  return 8 * (pm_band_move_count(g.s, g.t) + pm_band_state_count(g.s, g.t) * (tail + 4)) +
         pm_stride_bytes(g.s, g.t);
}

static pm_status prepare_rejection(pm_context *ctx, walk *w) {
  const double *const h = w->completions[w->tail];
  double most = 0;
  PM_NEW(ctx, w->keep, w->table.states);
  for (int32_t x = 0; x < w->table.states; x++) {
    w->keep[x] = h[x] / w->guide[x];
    if (w->guide[x] > PM_BAND_TINY) most = fmax(most, w->keep[x]);
  }
  for (int32_t x = 0; x < w->table.states; x++) w->keep[x] /= most;
  return PM_OK;
}

pm_status pm_band_exact(pm_context *ctx, const pm_graph *band, pm_sampler *out) {
  const pm_graph g = pm_band_trim(band);
  walk *w;
  PM_NEW(ctx, w, 1);
  PM_TRY(pm_band_build(ctx, g.s, g.t, true, &w->table));
  const pm_band_table *const b = &w->table;
  const double longest = longest_tail(&g, ctx->budget);
  pm_settling watch = {0};
  bool settled = false;
  double log_count = 0;
  w->n = g.n;
  PM_NEW(ctx, w->completions, longest + 1);
  PM_NEW(ctx, w->completions[0], b->states);
  w->completions[0][0] = 1;
  while (w->tail < longest && !settled) {
    double **const h = w->completions + ++w->tail;
    PM_NEW(ctx, h[0], b->states);
    log_count += log(pm_band_advance(ctx, b, h[-1], h[0]));
    settled = pm_settled(&watch, pm_relative_change(h[-1], h[0], b->states)) && w->tail >= g.t;
  }
  if (w->tail < g.n) {
    double *unused;
    PM_TRY(prepare_body(ctx, w));
    if (!settled) PM_TRY(prepare_rejection(ctx, w));
    PM_TRY(pm_band_completions(ctx, b, g.n, &unused, &log_count));
    pm_free(ctx, unused);
  }
  *out = describe(w);
  out->draw = draw_exact;
  out->constant = true;
  out->log_factor = log_count;
  return PM_OK;
}
