#include "full/nested.h"

#include "base/wide.h"
#include "graph/exclusion.h"

enum { TAKEN = -1 };
/* Rows between looks at the chance of passing: few enough that a product cannot overflow. */
enum { STRIDE = 16 };
/* Rows before a column is likely to be drawn, at which it is fetched to the cache. */
enum { AHEAD = 8, CACHED_COLUMNS = 10000 };
/* Tries for the acceptance: the fewest unless one passes, and the most; and their work. */
enum { FEWEST_TRIES = 6, MOST_TRIES = 64 };
static const double TRIAL_WORK = 3e6;

typedef struct {
  int32_t *pool, free; /* the free columns, as many as the rows to come; then the taken ones */
  int32_t *excluders;  /* of each column, among those rows; or TAKEN */
  /* The columns that the row may take, counted by their excluders, and the counts in use: */
  int32_t *count, *kind, *place, kinds;
} state;

static state carve(const pm_nested *t, pm_arena *arena) {
  state s = {.free = t->graph.n};
  s.pool = pm_carve(arena, t->graph.n, sizeof *s.pool);
  s.excluders = pm_carve(arena, t->graph.n, sizeof *s.excluders);
  s.count = pm_carve(arena, t->most_excluders + INT64_C(1), sizeof *s.count);
  s.kind = pm_carve(arena, t->most_excluders + INT64_C(1), sizeof *s.kind);
  s.place = pm_carve(arena, t->most_excluders + INT64_C(1), sizeof *s.place);
  return s;
}

static inline void offer(state *s, int32_t column) {
  const int32_t k = s->excluders[column];
  if (k != TAKEN && s->count[k]++ == 0) s->kind[s->place[k] = s->kinds++] = k;
}

/* For the next so many rows. */
static inline void withdraw(state *s, int32_t column, int32_t rows) {
  const int32_t k = s->excluders[column];
  if (k == TAKEN) return;
  s->excluders[column] -= rows;
  if (--s->count[k] == 0) s->place[s->kind[s->place[k]] = s->kind[--s->kinds]] = s->place[k];
}

/* A row nearly always keeps its first column, and so uses two random numbers. */
static inline int32_t *likely_position(const state *s, pm_random random, int32_t rows_on) {
  random = pm_skip(random, 2 * (uint64_t)rows_on);
  return s->pool + pm_below(&random, s->free - rows_on);
}

/* False if the row has no column. The chance of going on is total * exp(log_shrink). */
static bool choose(const pm_nested *t, state *s, int32_t row, pm_random *random, double *total,
                   double *log_shrink, pm_context *poll) {
  double sum = 0, largest = 0;
  for (int32_t k = 0; k < s->kinds; k++) {
    const int32_t later = s->free - 1 - s->kind[k], count = s->count[s->kind[k]];
    sum += count * t->share[later];
    *log_shrink += count * t->log_shrink[later];
    if (t->share[later] > largest) largest = t->share[later];
  }
  *total *= sum;
  if (s->free > CACHED_COLUMNS) {
    __builtin_prefetch(likely_position(s, *random, 2 * AHEAD));
    __builtin_prefetch(s->excluders + *likely_position(s, *random, AHEAD));
  }
  while (s->kinds > 0) {
    int32_t *const position = s->pool + pm_below(random, s->free);
    const int32_t column = *position;
    pm_tick(poll, 40.0 + s->kinds);
    if (pm_excludes(&t->graph, row, column)) continue;
    if (pm_uniform(random) * largest >= t->share[s->free - 1 - s->excluders[column]]) continue;
    withdraw(s, column, 0);
    s->excluders[column] = TAKEN;
    *position = s->pool[--s->free];
    s->pool[s->free] = column;
    return true;
  }
  return false;
}

/* The rows from this one that are in its group. */
static int32_t group_rows(const pm_graph *g, int32_t row) {
  int32_t to = row + 1;
  while (to < g->n && pm_in_group(g, row, g->first[to]) && g->last[to] == g->last[row]) to++;
  return to - row;
}

/* The log of the chance that the try passes, or -Inf once that is below `least`. */
static double try_once(const pm_nested *t, double least, const pm_batch *batch, int32_t lane) {
  const pm_graph *const g = &t->graph;
  state s = carve(t, PM_ARENA(batch->scratch));
  double log_chance = 0, total = 1;
  for (int32_t k = 0; k <= t->most_excluders; k++) s.count[k] = 0;
  for (int32_t j = 0; j < g->n; j++) s.excluders[s.pool[j] = j] = t->excluders[j], offer(&s, j);
  for (int32_t row = 0, end = 0; row < g->n; row++) {
    if (row == end) {
      end += group_rows(g, row);
      for (int32_t j = g->first[row]; j <= g->last[row]; j++) withdraw(&s, j, end - row);
    }
    for (int32_t e = g->start[row]; e < g->start[row + 1]; e++) withdraw(&s, g->column[e], 1);
    if (!choose(t, &s, row, batch->random + lane, &total, &log_chance, batch->poll))
      return -INFINITY;
    for (int32_t e = g->start[row]; e < g->start[row + 1]; e++) offer(&s, g->column[e]);
    for (int32_t j = g->first[row]; row + 1 == end && j <= g->last[row]; j++) offer(&s, j);
    pm_tick(batch->poll, 6.0 * (g->start[row + 1] - g->start[row]));
    if ((row + 1) % STRIDE != 0 && row + 1 < g->n) continue;
    if ((log_chance += log(total)) < least) return -INFINITY;
    total = 1;
  }
  for (int32_t k = 0; k < g->n; k++) pm_place(batch, lane, t->order[k], s.pool[g->n - 1 - k]);
  return log_chance;
}

static bool passes(const pm_nested *t, const pm_batch *batch, int32_t lane) {
  return try_once(t, log1p(-pm_uniform(batch->random + lane)), batch, lane) > -INFINITY;
}

static void draw_until_passed(const void *self, const pm_batch *batch) {
  for (int32_t lane = 0; batch->matching != NULL && lane < batch->count; lane++)
    while (!passes(self, batch, lane)) continue;
}

static void draw_one_try(const void *self, const pm_batch *batch) {
  for (int32_t lane = 0; lane < batch->count; lane++)
    if (!passes(self, batch, lane)) batch->log_weight[lane] = -INFINITY;
}

static void draw_weighed(const void *self, const pm_batch *batch) {
  for (int32_t lane = 0; lane < batch->count; lane++)
    batch->log_weight[lane] += try_once(self, -INFINITY, batch, lane);
}

pm_sampler pm_nested_sampler(const pm_nested *t, pm_trying trying) {
  void (*const draws[])(const void *, const pm_batch *) = {[PM_UNTIL_PASSED] = draw_until_passed,
                                                           [PM_ONE_TRY] = draw_one_try,
                                                           [PM_WEIGHED] = draw_weighed};
  const bool exact = trying == PM_UNTIL_PASSED;
  pm_arena arena = {0};
  carve(t, &arena);
  return (pm_sampler){.self = t,
                      .draw = draws[trying],
                      .log_factor = exact ? 0 : t->log_bound,
                      .log_acceptance = trying == PM_WEIGHED ? 0 : t->log_acceptance,
                      .work = t->try_work * (exact ? exp(-t->log_acceptance) : 1),
                      .scratch = arena.used,
                      .unweighted = exact,
                      .lanes = 1};
}

static pm_status order_rows(pm_context *ctx, const pm_graph *g, pm_nested *t) {
  const pm_graph listed = {.form = PM_SPARSE, .n = g->n, .start = g->start, .column = g->column};
  int32_t *first, *last;
  PM_TRY(pm_identity(ctx, g->n, &t->order));
  PM_NEW(ctx, first, g->n);
  PM_NEW(ctx, last, g->n);
  int32_t *const key = last;
  PM_TRY(pm_sort_by(ctx, t->order, g->n, g->first, g->n));
  for (int32_t i = 0; i < g->n; i++) key[i] = g->n - pm_max(0, g->last[i] - g->first[i] + 1);
  PM_TRY(pm_sort_by(ctx, t->order, g->n, key, g->n));
  for (int32_t k = 0; k < g->n; k++)
    first[k] = g->first[t->order[k]], last[k] = g->last[t->order[k]];
  PM_TRY(pm_reorder(ctx, &listed, t->order, &t->graph));
  t->graph.form = PM_EXCLUSION;
  t->graph.first = first;
  t->graph.last = last;
  return PM_OK;
}

static pm_status measure_acceptance(pm_context *ctx, pm_nested *t) {
  pm_random random = pm_stream(0, 0);
  pm_wide sum = {0, 0};
  char *scratch;
  int32_t tries = 0;
  PM_NEW(ctx, scratch, pm_nested_sampler(t, PM_WEIGHED).scratch);
  const pm_batch batch = {.random = &random, .scratch = scratch, .poll = ctx};
  while (tries < MOST_TRIES &&
         (tries * t->try_work < TRIAL_WORK || (sum.mantissa == 0 && tries < FEWEST_TRIES))) {
    const double log_chance = try_once(t, -INFINITY, &batch, 0);
    if (log_chance > -INFINITY) sum = pm_wide_add(sum, pm_wide_exp(log_chance));
    tries++;
  }
  t->log_acceptance = pm_wide_log(sum) - log(tries);
  pm_free(ctx, scratch);
  return PM_OK;
}

pm_status pm_make_nested(pm_context *ctx, const pm_graph *g, const pm_nested **out) {
  pm_nested *t;
  pm_wide bound = {1, 0};
  PM_NEW(ctx, t, 1);
  PM_TRY(order_rows(ctx, g, t));
  PM_TRY(pm_count_excluders(ctx, g, &t->excluders));
  PM_NEW(ctx, t->share, g->n + 1.0);
  PM_NEW(ctx, t->log_shrink, g->n);
  for (int32_t r = 0; r <= g->n; r++, pm_tick(ctx, 40)) {
    const double h = pm_huber(r), rise = r == 0 ? exp(1) - 1 : 1 + log1p(1.0 / r) / 2;
    t->share[r] = exp(1) / h;
    if (r < g->n) t->log_shrink[r] = -log1p(rise / h);
  }
  for (int32_t j = 0; j < g->n; j++) {
    t->most_excluders = pm_max(t->most_excluders, t->excluders[j]);
    bound = pm_wide_div(bound, (pm_wide){t->share[g->n - t->excluders[j]], 0});
  }
  t->log_bound = pm_wide_log(bound);
  t->try_work = g->n * (40 + 2 * sqrt(t->most_excluders)) + 8.0 * g->start[g->n];
  PM_TRY(measure_acceptance(ctx, t));
  *out = t;
  return PM_OK;
}
