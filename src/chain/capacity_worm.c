#include "chain/capacity_worm.h"

#include <string.h>

enum { EMPTY = -1, HOLE = -2, UNTOUCHED = -3 };
/* After this many edges that the row has already, it lists the others. */
enum { TRIES = 3 };

typedef struct {
  int32_t edge, row;
} owner;

typedef struct {
  const pm_capacity_worm *h;
  pm_walker *run;
  owner *owner;     /* of each place of the columns */
  int32_t *empties; /* of each row */
  int32_t *vacant;  /* the same of each column, if any has a least load */
  bool *used;       /* of each edge */
  owner *saved;     /* of each place that this worm has touched */
  int32_t *touched, touches, *filled;
} worm;

static worm carve(const pm_capacity_worm *h, pm_arena *state, pm_arena *scratch) {
  worm w = {.h = h};
  w.owner = pm_carve(state, h->places, sizeof *w.owner);
  w.empties = pm_carve(state, h->a->rows, sizeof *w.empties);
  w.vacant = pm_carve(state, h->bounded ? h->a->vertices - h->a->rows : 0, sizeof *w.vacant);
  w.used = pm_carve(state, h->a->edges, sizeof *w.used);
  w.saved = pm_carve(scratch, h->places, sizeof *w.saved);
  w.touched = pm_carve(scratch, h->places + INT64_C(1), sizeof *w.touched);
  w.filled = pm_carve(scratch, h->a->rows, sizeof *w.filled);
  return w;
}

static worm worm_of(pm_walker *run) {
  worm w = carve(run->chain->self, PM_ARENA(run->state), PM_ARENA(run->scratch));
  w.run = run;
  return w;
}

static int32_t choose_by_list(const worm *w, const pm_row_choices *r, double alone) {
  const double *const weight = w->h->balance->edge;
  double sum = alone;
  int32_t chosen = EMPTY;
  for (int32_t e = r->start; e < r->start + r->edges; e++) sum += weight[e] * !w->used[e];
  double point = pm_uniform(&w->run->random) * sum - alone;
  for (int32_t e = r->start; e < r->start + r->edges && point >= 0; e++) {
    chosen = w->used[e] ? chosen : e;
    point -= weight[e] * !w->used[e];
  }
  w->run->steps += r->edges / 8.0;
  return chosen;
}

/* Returns an edge that the free row lacks, or EMPTY, in proportion to their weights. A try that
 * meets an edge which the row has is rejected, so every try and the list give the same law. */
static inline int32_t choose(const worm *w, int32_t row, double fugacity) {
  const pm_row_choices *const r = w->h->row + row;
  const double own = w->empties[row] < r->most_empty ? r->alone : 0;
  const double alone = (own + pm_row_fugacity(fugacity)) * (w->empties[row] + 1);
  const pm_heavy_edge *const heavy = w->h->heavy + r->first_heavy;
  double end[PM_MOST_HEAVY], listed = alone;
  for (int32_t k = 0; k < r->heavy; k++)
    end[k] = listed += heavy[k].weight * !w->used[heavy[k].edge];
  for (int32_t k = 0; k < TRIES; k++) {
    const double point = listed > 0 ? pm_uniform(&w->run->random) * (listed + r->total) : 0;
    if (point < alone) return EMPTY;
    if (point < listed) {
      int32_t passed = 0;
      for (int32_t at = 0; at < r->heavy; at++) passed += end[at] <= point;
      return heavy[passed].edge;
    }
    const int32_t e =
        r->start + pm_pick_alias(w->h->edge + r->start, r->edges, pm_next(&w->run->random));
    if (!w->used[e]) return e;
  }
  return choose_by_list(w, r, alone);
}

static inline int32_t any_place(const worm *w, pm_place_range range) {
  return range.first + (range.count > 1 ? pm_below(&w->run->random, range.count) : 0);
}

/* Whether a column would be below its least load with this many more empty places. */
static inline bool lacks_least(const worm *w, int32_t column, int32_t more) {
  const pm_assignment *const a = w->h->a;
  return w->h->bounded && w->vacant[column] + more > pm_most_empty(a, a->rows + column);
}

static bool is_damped(const worm *w, int32_t column) {
  const double damping = pm_column_damping(w->h->balance, column);
  return damping < 1 && pm_uniform(&w->run->random) >= damping;
}

/* A uniform place of the edge's column. If that is empty and the column's damping refuses it, a
 * uniform one of those that are not empty. */
static inline int32_t place_for(const worm *w, int32_t e) {
  const pm_place_range range = w->h->of_edge[e];
  int32_t place = any_place(w, range);
  if (!w->h->bounded || w->owner[place].edge != EMPTY) return place;
  const int32_t column = w->h->place_column[place];
  if (lacks_least(w, column, 0) || !is_damped(w, column)) return place;
  for (; w->owner[place].edge == EMPTY; w->run->steps += 0.25) place = any_place(w, range);
  return place;
}

static inline void set_owner(const worm *w, int32_t place, owner to) {
  if (w->h->bounded)
    w->vacant[w->h->place_column[place]] += (to.edge == EMPTY) - (w->owner[place].edge == EMPTY);
  w->owner[place] = to;
}

/* Returns the old owner. */
static inline owner give_place(worm *w, int32_t place, owner to) {
  const owner old = w->owner[place];
  if (w->saved[place].edge == UNTOUCHED) w->saved[w->touched[w->touches++] = place] = old;
  set_owner(w, place, to);
  if (to.edge >= 0) w->used[to.edge] = true;
  if (old.edge >= 0) w->used[old.edge] = false;
  return old;
}

static void finish(worm *w, bool undo) {
  for (int32_t k = 0; undo && k < w->touches; k++)
    if (w->owner[w->touched[k]].edge >= 0) w->used[w->owner[w->touched[k]].edge] = false;
  for (; w->touches > 0; w->touches--) {
    owner *const saved = w->saved + w->touched[w->touches - 1];
    if (undo) set_owner(w, w->touched[w->touches - 1], *saved);
    if (undo && saved->edge >= 0) w->used[saved->edge] = true;
    saved->edge = UNTOUCHED;
  }
}

typedef enum { AT_HOLE, AT_EMPTY_PLACE, ALONE, AT_CAP } ending;

/* `*row` is the free row, and at the end the last that was. */
static inline ending crawl(worm *w, int32_t *row, int64_t cap, double fugacity, pm_context *poll) {
  for (; cap > 0; cap--, pm_tick(poll, 20)) {
    const int32_t e = choose(w, *row, fugacity);
    w->run->steps++;
    if (e == EMPTY) return ALONE;
    const owner old = give_place(w, place_for(w, e), (owner){e, *row});
    if (old.edge < 0) return old.edge == HOLE ? AT_HOLE : AT_EMPTY_PLACE;
    *row = old.row;
  }
  return AT_CAP;
}

static ending closed_worm(worm *w, int64_t cap, pm_context *poll) {
  const int32_t place = pm_below(&w->run->random, w->h->places);
  w->run->steps += 0.25;
  if (w->owner[place].edge < 0) return AT_EMPTY_PLACE;
  int32_t row = give_place(w, place, (owner){HOLE, 0}).row;
  const ending end = crawl(w, &row, cap, 0, poll);
  finish(w, end != AT_HOLE);
  return end;
}

static double row_rate(const pm_capacity_worm *h, double fugacity) {
  return fugacity > 0 ? h->row_places : h->row_rate;
}

static double open_rate(const pm_capacity_worm *h, double fugacity) {
  return row_rate(h, fugacity) + h->column_rate + pm_column_fugacity(fugacity) * h->places;
}

/* Begins an open worm, and returns the row that it frees first, or -1 if the start is refused. A
 * column with m empty places must gain one more at a rate in proportion to m + 1. The `witness`,
 * a second uniform place of the column, gives that factor without a count: it must be one of the
 * m empty places or the place that is to be emptied. */
static int32_t begin_open(worm *w, double fugacity, int32_t *from_row) {
  const pm_capacity_worm *const h = w->h;
  pm_random *const random = &w->run->random;
  const double point = pm_uniform(random) * open_rate(h, fugacity) - row_rate(h, fugacity);
  if (point < 0) {
    const int32_t row = h->place_row[pm_below(random, h->row_places)], empties = w->empties[row];
    if (empties == 0 || (h->a->takes[row] > 1 && pm_below(random, h->a->takes[row]) >= empties))
      return -1;
    *from_row = row;
    w->empties[row]--;
    return row;
  }
  const bool by_fugacity = point < pm_column_fugacity(fugacity) * h->places;
  const int32_t column =
      by_fugacity ? h->place_column[pm_below(random, h->places)]
                  : pm_pick_alias(h->emptying, h->a->vertices - h->a->rows, pm_next(random));
  const int32_t place = any_place(w, h->column[column]), witness = any_place(w, h->column[column]);
  if (w->owner[place].edge < 0 || (witness != place && w->owner[witness].edge != EMPTY)) return -1;
  if (fugacity + h->balance->alone[h->a->rows + column] == 0) return -1; /* picked by rounding */
  if (lacks_least(w, column, 1) ? !by_fugacity : by_fugacity && is_damped(w, column)) return -1;
  return give_place(w, place, (owner){EMPTY, 0}).row;
}

static ending open_worm(worm *w, double fugacity, pm_context *poll) {
  const int64_t cap = pm_longest_cap(w->run->chain->n);
  int32_t from_row = -1, row = begin_open(w, fugacity, &from_row);
  w->run->steps += 0.5;
  pm_tick(poll, 10);
  if (row < 0) return AT_EMPTY_PLACE;
  const ending end = crawl(w, &row, cap, fugacity, poll);
  if (end == ALONE) w->empties[row]++;
  if (end == AT_CAP && from_row >= 0) w->empties[from_row]++;
  if (end == AT_CAP) w->run->lost += (double)cap;
  finish(w, end == AT_CAP);
  return end;
}

void pm_open_worms(pm_walker *run, double fugacity, pm_context *poll) {
  worm w = worm_of(run);
  const double count = ceil(fmin(open_rate(w.h, fugacity), (double)w.h->row_places + w.h->places));
  for (int64_t k = (int64_t)count; k > 0; k--) open_worm(&w, fugacity, poll);
}

static void open_worms(pm_walker *run, pm_context *poll) { pm_open_worms(run, 0, poll); }

static void short_worms(pm_walker *run, int64_t cap, pm_context *poll) {
  worm w = worm_of(run);
  for (int64_t k = w.h->places / cap / 2; k > 0; k--) closed_worm(&w, cap, poll);
}

static void long_worms(pm_walker *run, int32_t count, pm_context *poll) {
  const int64_t cap = pm_longest_cap(run->chain->n);
  worm w = worm_of(run);
  for (; count > 0; count--)
    if (closed_worm(&w, cap, poll) == AT_CAP) run->lost += (double)cap;
}

void pm_empty_all_places(pm_walker *run) {
  const worm w = worm_of(run);
  const pm_assignment *const a = w.h->a;
  for (int32_t p = 0; p < w.h->places; p++)
    w.owner[p] = (owner){EMPTY, 0}, w.saved[p].edge = UNTOUCHED;
  memcpy(w.empties, a->takes, (size_t)a->rows * sizeof *w.empties);
  if (w.h->bounded)
    memcpy(w.vacant, a->takes + a->rows, (size_t)(a->vertices - a->rows) * sizeof *w.vacant);
  memset(w.used, 0, (size_t)a->edges * sizeof *w.used);
}

/* Turns the empty places that columns must fill into holes, and returns their number. */
static int32_t make_holes(const worm *w, bool for_least_loads) {
  const pm_capacity_worm *const h = w->h;
  int32_t holes = 0;
  for (int32_t p = 0; p < h->places; p++) {
    const int32_t column = h->place_column[p];
    const bool needed =
        for_least_loads ? lacks_least(w, column, 0) : !pm_is_optional(h->a, h->a->rows + column);
    if (needed && w->owner[p].edge == EMPTY) set_owner(w, p, (owner){HOLE, 0}), holes++;
  }
  return holes;
}

/* Each place of each row looks for a column, and then open worms fill the holes that are left. */
static bool grow(worm *w, pm_context *poll) {
  const pm_capacity_worm *const h = w->h;
  const double most = w->run->steps + pm_longest_start(w->run->chain->n);
  int32_t holes = make_holes(w, false);
  memset(w->empties, 0, (size_t)h->a->rows * sizeof *w->empties);
  for (int64_t k = 0, first = pm_below(&w->run->random, h->row_places); k < h->row_places; k++) {
    int32_t row = h->place_row[(first + k) % h->row_places];
    const ending end = crawl(w, &row, (int64_t)(most - w->run->steps), 0, poll);
    finish(w, false);
    if (end == AT_CAP) return false;
    w->empties[row] += end == ALONE;
    holes -= end == AT_HOLE;
  }
  if (h->bounded) holes += make_holes(w, true);
  while (holes > 0 && w->run->steps < most) holes -= open_worm(w, 0, poll) == AT_HOLE;
  return holes == 0;
}

static void load(pm_walker *run, pm_origin origin, pm_context *poll) {
  worm w = worm_of(run);
  const pm_assignment *const a = w.h->a;
  pm_empty_all_places(run);
  for (int32_t v = a->rows; v < a->vertices; v++)
    for (int32_t k = a->first[v], p = w.h->column[v - a->rows].first; k < a->first[v + 1]; k++) {
      const int32_t e = a->edge[k];
      pm_tick(poll, 2);
      if (!origin.used[e]) continue;
      give_place(&w, p++, (owner){e, a->row[e]});
      w.empties[a->row[e]]--;
    }
  finish(&w, false);
}

static void start(pm_walker *run, pm_context *poll) {
  worm w = worm_of(run);
  pm_empty_all_places(run);
  if (!grow(&w, poll)) load(run, (pm_origin){.used = w.h->a->example}, poll);
}

/* The factor by which a vertex's empty places change in weight, from the first fugacity to the
 * second. */
static inline pm_wide reweigh(const pm_balance *b, int32_t v, int32_t empty,
                              const double fugacity[2]) {
  const pm_wide each = pm_widen((b->alone[v] + fugacity[1]) / (b->alone[v] + fugacity[0]));
  if (empty == 1) return each;
  const int32_t allowed = pm_min(empty, pm_most_empty(b->graph, v));
  return pm_wide_mul(pm_wide_power(each, allowed),
                     pm_wide_power(pm_widen(fugacity[1] / fugacity[0]), empty - allowed));
}

double pm_change_fugacity(pm_walker *run, double from, double to) {
  const worm w = worm_of(run);
  const pm_assignment *const a = w.h->a;
  const double row[2] = {pm_row_fugacity(from), pm_row_fugacity(to)};
  const double column[2] = {pm_column_fugacity(from), pm_column_fugacity(to)};
  pm_wide change = {1, 0};
  for (int32_t i = 0; i < a->rows; i++)
    if (w.empties[i] > 0) change = pm_wide_mul(change, reweigh(w.h->balance, i, w.empties[i], row));
  for (int32_t v = a->rows, p = 0; v < a->vertices; v++) {
    int32_t empty = 0;
    for (const int32_t end = p + a->takes[v]; p < end; p++) empty += w.owner[p].edge < 0;
    if (empty > 0) change = pm_wide_mul(change, reweigh(w.h->balance, v, empty, column));
  }
  return pm_wide_log(change);
}

/* For each column, the most edges that one state has and the other lacks. */
static void count_unlike(const void *self, void *first, void *second, int32_t *count) {
  const pm_capacity_worm *const h = self;
  const worm w[2] = {carve(h, PM_ARENA(first), &(pm_arena){0}),
                     carve(h, PM_ARENA(second), &(pm_arena){0})};
  for (int32_t j = 0; j < h->a->vertices - h->a->rows; j++) {
    int32_t own[2] = {0};
    for (int32_t p = h->column[j].first; p < h->column[j].first + h->column[j].count; p++)
      for (int32_t k = 0; k < 2; k++)
        own[k] += w[k].owner[p].edge >= 0 && !w[1 - k].used[w[k].owner[p].edge];
    count[j] += pm_max(own[0], own[1]);
  }
}

static int32_t list_pairs(const void *self, void *state, pm_pair *out) {
  const worm w = carve(self, PM_ARENA(state), &(pm_arena){0});
  int32_t count = 0;
  for (int32_t p = 0; p < w.h->places; p++)
    if (w.owner[p].edge >= 0) out[count++] = (pm_pair){w.owner[p].row, w.h->place_column[p]};
  return count;
}

pm_chain pm_capacity_chain(const pm_capacity_worm *h) {
  const int32_t n = pm_max(h->row_places, h->places);
  pm_arena state = {0}, scratch = {0};
  carve(h, &state, &scratch);
  return (pm_chain){.self = h,
                    .n = n,
                    .watched = h->a->vertices - h->a->rows,
                    .most_long_worms =
                        open_rate(h, 0) > 0 ? n / PM_PLACES_A_CLOSED_WORM : INT32_MAX,
                    .state_bytes = state.used,
                    .scratch_bytes = scratch.used,
                    .step_work = 20 + fmin(h->a->edges / 1e4, 40), /* more past the caches */
                    .start = start,
                    .load = load,
                    .open_worms = open_worms,
                    .short_worms = short_worms,
                    .long_worms = long_worms,
                    .count_unlike = count_unlike,
                    .list_pairs = list_pairs};
}
