#include "loop/tries.h"

#include "loop/write.h"

static const double STEP_WORK = 15;

typedef struct {
  const pm_loops *l;
  pm_trying trying;
  int32_t *order, *turn; /* the rows in their order, and each row's place in it */
  int32_t *first;        /* where each column's takers begin */
} tries;

typedef struct {
  int32_t *left, count; /* the column of each place that is left, and then those that are not */
  int32_t *filling;
  /* Only for a weighed try: */
  int32_t *room, *in_group; /* the places left at each column, and in each group of columns */
  int32_t *taker;           /* the rows that have taken each column */
  pm_wide weight;
  pm_random *random;
  pm_context *poll;
} state;

static state carve(const pm_loops *l, pm_arena *arena) {
  const int32_t places = pm_slot_count(&l->table);
  state s = {.count = places, .weight = {1, 0}};
  s.left = pm_carve(arena, places, sizeof *s.left);
  s.filling = pm_carve(arena, places, sizeof *s.filling);
  s.taker = pm_carve(arena, places, sizeof *s.taker);
  s.room = pm_carve(arena, l->people, sizeof *s.room);
  s.in_group = pm_carve(arena, l->table.groups + INT64_C(1), sizeof *s.in_group);
  return s;
}

static bool is_among(const int32_t *item, int32_t count, int32_t wanted) {
  for (int32_t k = 0; k < count; k++)
    if (item[k] == wanted) return true;
  return false;
}

/* Whether a row that has `held` partners so far may take this column next. */
static bool suits(const tries *t, const state *s, int32_t row, int32_t held, int32_t column) {
  const int32_t *const slot = t->l->table.slot;
  if (!pm_loops_allow(t->l, row, column)) return false;
  if (t->l->one_loop) return true;
  return !is_among(s->filling + slot[row], held, column) &&
         (t->turn[column] >= t->turn[row] ||
          !is_among(s->filling + slot[column], slot[column + 1] - slot[column], row));
}

static int32_t count_suiting(const tries *t, const state *s, int32_t row, int32_t held) {
  const pm_table *const table = &t->l->table;
  const int32_t n = t->l->people, group = table->group[row];
  int32_t count = s->count - (group == 0 ? 0 : s->in_group[group]);
  for (int32_t k = table->first[row]; k < table->first[row + 1]; k++)
    count -= s->room[table->barred[k] - n];
  pm_tick(s->poll, STEP_WORK + 2.0 * pm_listed_bars(table, row));
  if (t->l->one_loop) return count;
  for (int32_t k = 0; k < held; k++) count -= s->room[s->filling[table->slot[row] + k]];
  for (int32_t k = t->first[row] + s->room[row]; k < t->first[row + 1]; k++)
    if (s->taker[k] != row && pm_loops_allow(t->l, row, s->taker[k])) count -= s->room[s->taker[k]];
  return count;
}

static void use_place(const tries *t, state *s, int32_t place, int32_t row) {
  const int32_t column = s->left[place];
  s->left[place] = s->left[--s->count], s->left[s->count] = column;
  if (t->trying != PM_WEIGHED) return;
  s->taker[t->first[column] + --s->room[column]] = row;
  s->in_group[t->l->table.group[t->l->people + column]]--;
}

/* Gives the row its next partner, and returns whether the try goes on. */
static bool choose(const tries *t, state *s, int32_t row, int32_t held) {
  const int32_t options = t->trying == PM_WEIGHED ? count_suiting(t, s, row, held) : 1;
  int32_t place = pm_below(s->random, s->count);
  pm_tick(s->poll, STEP_WORK);
  for (; !suits(t, s, row, held, s->left[place]); pm_tick(s->poll, STEP_WORK)) {
    if (t->trying != PM_WEIGHED || options == 0) return false;
    place = pm_below(s->random, s->count);
  }
  const int32_t column = s->filling[t->l->table.slot[row] + held] = s->left[place];
  if (t->trying == PM_WEIGHED)
    s->weight = pm_wide_mul(s->weight, pm_widen(options / ((held + 1.0) * s->room[column])));
  use_place(t, s, place, row);
  return true;
}

/* Any path may begin the loop, so it is whichever has the last of the places. */
static bool try_one_loop(const tries *t, state *s) {
  const pm_loops *const l = t->l;
  const int32_t home = s->left[s->count - 1];
  int32_t row = l->last_of[home];
  for (use_place(t, s, s->count - 1, row); s->count > 0; row = l->last_of[s->left[s->count]])
    if (!choose(t, s, row, 0)) return false;
  s->filling[l->table.slot[row]] = home;
  return pm_loops_allow(l, row, home);
}

static bool try_once(const tries *t, state *s) {
  s->count = pm_slot_count(&t->l->table);
  if (t->l->one_loop && s->count > 0) return try_one_loop(t, s);
  for (int32_t k = 0; k < t->l->people; k++)
    for (int32_t row = t->order[k], held = 0; held < t->l->table.sides.takes[row]; held++)
      if (!choose(t, s, row, held)) return false;
  return true;
}

static void draw(const void *self, const pm_batch *batch) {
  const tries *const t = self;
  const pm_table *const table = &t->l->table;
  for (int32_t lane = 0; lane < batch->count; lane++) {
    state s = carve(t->l, PM_ARENA(batch->scratch));
    bool passed = false;
    s.random = batch->random + lane, s.poll = batch->poll;
    for (int32_t k = 0; k <= table->groups; k++) s.in_group[k] = 0;
    for (int32_t j = 0; j < t->l->people; j++) {
      s.in_group[table->group[t->l->people + j]] += s.room[j] = t->first[j + 1] - t->first[j];
      for (int32_t k = t->first[j]; k < t->first[j + 1]; k++) s.left[k] = j;
    }
    do passed = try_once(t, &s);
    while (!passed && t->trying == PM_UNTIL_PASSED);
    batch->log_weight[lane] += passed ? pm_wide_log(s.weight) : -INFINITY;
    if (passed) pm_place_filling(t->l, s.filling, batch, lane);
  }
}

pm_status pm_mixed_rows(pm_context *ctx, int32_t rows, int32_t **order) {
  pm_random random = pm_stream(0, 0);
  PM_NEW(ctx, *order, rows);
  for (int32_t i = 0; i < rows; i++) {
    const int32_t place = pm_below(&random, i + 1);
    (*order)[i] = (*order)[place];
    (*order)[place] = i;
  }
  return PM_OK;
}

/* The log of the inverse of a valid assignment's chance in a try. */
static double log_bound(const pm_loops *l) {
  const pm_assignment *const a = &l->table.sides;
  if (l->one_loop) return lgamma(pm_max(l->paths, 1));
  double sum = lgamma(pm_slot_count(&l->table) + 1.0);
  for (int32_t v = 0; v < a->vertices; v++) sum -= a->takes[v] > 1 ? lgamma(a->takes[v] + 1.0) : 0;
  return sum;
}

pm_status pm_loop_tries(pm_context *ctx, const pm_loops *l, pm_trying trying, double log_count,
                        pm_sampler *out) {
  const int32_t n = l->people;
  const double places = pm_slot_count(&l->table), step = STEP_WORK + 2 * places / n;
  pm_arena arena = {0};
  tries *t;
  PM_NEW(ctx, t, 1);
  *t = (tries){l, .trying = trying};
  PM_TRY(pm_mixed_rows(ctx, n, &t->order));
  PM_NEW(ctx, t->turn, n);
  PM_NEW(ctx, t->first, n + 1.0);
  for (int32_t i = 0; i < n; i++)
    t->turn[t->order[i]] = i, t->first[i + 1] = t->first[i] + l->table.sides.takes[n + i];
  carve(l, &arena);
  *out = (pm_sampler){.self = t, .draw = draw, .scratch = arena.used, .lanes = 1};
  if (trying == PM_WEIGHED) {
    out->work = 50 + places * (2 * step + 2.0 * l->table.first[n] / n);
    return PM_OK;
  }
  out->log_acceptance = fmin(log_count - log_bound(l), 0);
  out->unweighted = trying == PM_UNTIL_PASSED;
  out->log_factor = out->unweighted ? 0 : log_bound(l);
  const double try_work = step * (2 + places / fmax(1, -out->log_acceptance / 2));
  out->work = 5 * places + try_work * (out->unweighted ? exp(-out->log_acceptance) : 1);
  return PM_OK;
}
