#include "chain/slack_worm.h"

#include <string.h>

#include "base/vector.h"
#include "chain/slack_tables.h"

/* Worms run side by side, so that their waits for memory overlap. */
enum { MOST_WORMS = 8 };
enum { HOLE = -1, REFUSED = -1 };
/* Closed worms are for the remote places, which open worms seldom reach: those from which a
 * walk of REMOTE_STEPS steps is as likely as not to miss the slack vertex. At other places,
 * closed worms begin RARER times less often. */
enum { REMOTE_STEPS = 32, RARER = 16 };
/* A row in a closed worm chooses again this often to avoid the column that it has just lost, unless
 * that column has more than this share of its weight. */
enum { MOST_RETRIES = 8 };
static const double DOMINANT = 0.75;
/* The most places that a step may look at, on average. */
static const double MOST_LOOKS = 16;
/* Steps along edges that could be taken twice are often refused, so they may be only this share. */
static const double MOST_REPEATING = 0.25;
/* The work of a step at a column of several places, beyond that of any step. */
static const double SEVERAL_WORK = 15;

/* A state has each place's owner. */
typedef struct {
  pm_slack_tables t;
  int32_t *remote, remotes; /* the remote places, and their number */
  int32_t starts;           /* `remotes`, and one for every RARER other places */
  int32_t open;             /* the open worms that run side by side */
  int64_t closings;         /* in a round */
} worms;

typedef struct {
  int32_t place, owner;
} eviction;

bool pm_allows_slack_worm(const pm_assignment *a) {
  double places = 0, looks = 0;
  for (int32_t v = 0; v < a->vertices; v++) {
    if (v < a->rows && !pm_is_optional(a, v)) continue;
    places += a->takes[v];
    looks += (double)a->takes[v] * a->takes[v];
  }
  return a->least == NULL && looks <= MOST_LOOKS * places && places < INT32_MAX / 2;
}

bool pm_suits_slack_worm(const pm_assignment *a) {
  double repeating = 0;
  for (int32_t e = 0; e < a->edges; e++) repeating += pm_could_repeat(a, a->row[e], a->column[e]);
  return repeating <= MOST_REPEATING * a->edges;
}

PM_KERNEL int32_t choose(const pm_slack_tables *t, int32_t row, pm_random *random) {
  const uint64_t bits = pm_next(random), count = (uint64_t)(t->start[row + 1] - t->start[row]);
  const pm_slack_entry *const s = t->entry + t->start[row] + pm_mul_high(bits, count);
  return s->option[(uint32_t)((bits * count) >> 32) >= s->keep];
}

/* Whether the owner of a place lets go of it. */
static bool gives_way(const pm_slack_tables *t, int32_t owner, int32_t place, uint64_t bits) {
  const int32_t column = t->place_column[place];
  if (owner == HOLE || owner == t->slack || !pm_could_repeat(t->a, owner, column)) return true;
  return pm_uniform(&(pm_random){bits}) * (1 + t->weight[pm_find_edge(t->a, owner, column)]) < 1;
}

/* The place that a row takes at a column of several, or REFUSED. A row fills its spare column in
 * order. Any other column with m empty places must gain one more at a rate in proportion to m + 1,
 * so the slack vertex needs a witness: a second uniform place, which must be empty or the one that
 * it takes. */
static int32_t pick_place(const pm_slack_tables *t, const int32_t *owner, int32_t row,
                          int32_t column, uint64_t bits) {
  const int32_t first = t->first_place[column], end = t->first_place[column + 1];
  if (column >= t->columns) {
    int32_t top = first;
    while (top < end && owner[top] != t->slack) top++;
    return row != t->slack ? top : top > first ? top - 1 : REFUSED;
  }
  const uint64_t count = (uint64_t)(end - first);
  const int32_t place = first + (int32_t)pm_mul_high(bits, count);
  bool refused = false;
  if (row == t->slack) {
    const int32_t witness = first + (int32_t)pm_mul_high(bits * count, count);
    refused = witness != place && owner[witness] != t->slack;
  } else if (pm_could_repeat(t->a, row, column)) {
    for (int32_t p = first; p < end; p++) refused |= owner[p] == row;
  }
  return refused || !gives_way(t, owner[place], place, bits) ? REFUSED : place;
}

PM_KERNEL int32_t place_of(const pm_slack_tables *t, const int32_t *owner, int32_t row,
                           int32_t option, pm_random *random) {
  return __builtin_expect(option >= 0, 1) ? option
                                          : pick_place(t, owner, row, ~option, pm_next(random));
}

/* Returns the row that is free next. */
PM_KERNEL int32_t evict(int32_t *owner, int32_t place, int32_t row) {
  if (place == REFUSED) return row;
  const int32_t freed = owner[place];
  owner[place] = row;
  return freed;
}

/* Runs the open worms until the round's last closing, and returns whether that came within `cap`
 * steps. A closing counts only after a whole pass, in which every worm takes one step. The
 * reversed path then has its closings at the same states. */
PM_KERNEL bool side_by_side(pm_walker *w, int64_t cap, pm_context *poll, const int32_t count) {
  const worms *const self = w->chain->self;
  const pm_slack_tables *const t = &self->t, own = *t; /* a copy, which no store can alias */
  int32_t *const owner = w->state;
  pm_random random = w->random;
  int32_t row[MOST_WORMS];
  int64_t left = self->closings, steps = 0;
  for (int32_t k = 0; k < count; k++) row[k] = own.slack;
  for (; left > 0 && steps < cap; pm_tick(poll, 1e4))
    for (const int64_t end = pm_min64(cap, steps + 1024); left > 0 && steps < end; steps += count) {
      int32_t away = 0, option[MOST_WORMS];
#pragma GCC unroll 8
      for (int32_t k = 0; k < count; k++) option[k] = choose(&own, row[k], &random);
#pragma GCC unroll 8
      for (int32_t k = 0; k < count; k++) {
        row[k] = evict(owner, place_of(t, owner, row[k], option[k], &random), row[k]);
        away |= row[k] ^ own.slack;
      }
      left -= away == 0;
    }
  w->random = random;
  w->steps += (double)steps;
  return left == 0;
}

/* The scaled weight of a row's option, or 0 if that is dominant, spare, or has several places. */
static double retry_weight(const pm_slack_tables *t, int32_t row, int32_t option) {
  if (option < 0 || option >= t->places) return 0;
  const double weight = t->weight[pm_find_edge(t->a, row, t->place_column[option])];
  return weight > DOMINANT * t->a->takes[row] ? 0 : weight;
}

/* A choice that avoids the column `lost`, so that a worm tends to go on round a cycle and not to
 * wander back and forth. Let w be the row's weights as shares of 1, and count the first draw as
 * retry 0. Another column c is drawn at retry k with chance w(lost)^k w(c), and is kept with chance
 * min(1, w(c) / w(lost))^k. In all that is w(c) times the sum of min(w(c), w(lost))^k, where a
 * dominant or spare column, or one of several places, counts as 0 in the minimum. The sum is
 * symmetric in the two columns, so the choice is reversible under w, which is all that a worm
 * needs. */
static int32_t choose_onward(pm_walker *w, int32_t row, int32_t lost) {
  const worms *const self = w->chain->self;
  const pm_slack_tables *const t = &self->t;
  pm_random *const random = &w->random;
  int32_t option = choose(t, row, random), retries = 0;
  const double own = option == lost ? retry_weight(t, row, lost) : 0;
  if (own == 0) return option;
  for (; option == lost && retries < MOST_RETRIES; retries++) option = choose(t, row, random);
  const double ratio = retry_weight(t, row, option) / own;
  double keep = 1;
  w->steps += self->open * (1 + retries / 2.0);
  while (retries-- > 0) keep *= ratio;
  return pm_uniform(random) < keep ? option : lost;
}

/* The next place of a closed worm whose free row has just lost `place`, or been refused. Only
 * a worm that began at a `remote` place is worth steering onward. */
static int32_t next_place(pm_walker *w, int32_t row, int32_t place, bool remote) {
  const pm_slack_tables *const t = &((const worms *)w->chain->self)->t;
  const bool is_option =
      remote && place != REFUSED && t->a->takes[t->slack + t->place_column[place]] == 1;
  const int32_t option = is_option ? choose_onward(w, row, place) : choose(t, row, &w->random);
  return place_of(t, w->state, row, option, &w->random);
}

/* A closed worm logs this many steps, so that it can be undone. Short ones need no more. */
static int64_t log_size(const pm_chain *chain) { return chain->n + INT64_C(8); }

static void undo(const eviction *log, int64_t steps, int32_t *owner) {
  while (steps-- > 0)
    if (log[steps].place != REFUSED) owner[log[steps].place] = log[steps].owner;
}

static bool has_ended(const pm_slack_tables *t, int32_t row) {
  return row == HOLE || row == t->slack;
}

/* Carries on a closed worm whose log is full. The state to go back to is kept whole. */
static void finish_unlogged(pm_walker *w, int32_t row, int32_t place, bool remote, int64_t cap,
                            pm_context *poll) {
  const worms *const self = w->chain->self;
  eviction *const log = w->scratch;
  int32_t *const owner = w->state;
  int32_t *const saved = memcpy(log + log_size(w->chain), owner, w->chain->state_bytes);
  int64_t steps = 0;
  undo(log, log_size(w->chain), saved);
  for (; !has_ended(&self->t, row) && steps < cap; steps++, pm_tick(poll, 20)) {
    place = next_place(w, row, place, remote);
    row = evict(owner, place, row);
  }
  w->steps += self->open * (double)steps;
  if (steps == cap) w->lost += self->open * (double)steps;
  if (row != HOLE) memcpy(owner, saved, w->chain->state_bytes);
}

static void closed_worm(pm_walker *w, int64_t cap, pm_context *poll) {
  const worms *const self = w->chain->self;
  const pm_slack_tables *const t = &self->t;
  const int32_t k = pm_below(&w->random, self->starts);
  const int64_t logged = pm_min64(cap + 1, log_size(w->chain));
  const bool remote = k < self->remotes;
  int32_t place = remote ? self->remote[k] : pm_below(&w->random, t->places);
  int32_t *const owner = w->state, row = HOLE;
  eviction *const log = w->scratch;
  int64_t steps = 0;
  if (t->places > t->columns && !gives_way(t, owner[place], place, pm_next(&w->random)))
    place = REFUSED;
  for (;; place = next_place(w, row, place, remote)) {
    row = evict(owner, place, row);
    log[steps++] = (eviction){place, row};
    if (has_ended(t, row) || steps == logged) break;
  }
  w->steps += self->open * (double)steps;
  pm_tick(poll, 20.0 * (double)steps);
  if (row == HOLE) return;
  if (row == t->slack || steps > cap) undo(log, steps, owner);
  else finish_unlogged(w, row, place, remote, cap, poll);
}

static void short_worms(pm_walker *w, int64_t cap, pm_context *poll) {
  const worms *const self = w->chain->self;
  for (int64_t k = self->starts / cap / 2; k > 0; k--) closed_worm(w, cap, poll);
}

static void open_worms(pm_walker *w, pm_context *poll) {
  const worms *const self = w->chain->self;
  const int64_t most = pm_longest_cap(w->chain->n);
  if (self->closings == 0) return;
  memcpy(w->scratch, w->state, w->chain->state_bytes);
  if (self->open == 1   ? side_by_side(w, most, poll, 1)
      : self->open == 2 ? side_by_side(w, most, poll, 2)
      : self->open == 4 ? side_by_side(w, most, poll, 4)
                        : side_by_side(w, most, poll, MOST_WORMS))
    return;
  memcpy(w->state, w->scratch, w->chain->state_bytes);
  w->lost += (double)most;
}

static void long_worms(pm_walker *w, int32_t count, pm_context *poll) {
  for (; count > 0; count--) closed_worm(w, pm_longest_cap(w->chain->n), poll);
}

/* Makes a random start. Each place of each row looks for a column, and then worms from the slack
 * vertex fill the holes that are left. */
static bool grow(pm_walker *w, pm_context *poll) {
  const worms *const self = w->chain->self;
  const pm_slack_tables *const t = &self->t;
  const double most = w->steps + self->open * pm_longest_start(w->chain->n);
  int32_t *const owner = w->state;
  int32_t holes = 0;
  for (int32_t p = 0; p < t->all_places; p++) {
    const bool optional = p >= t->places || pm_is_optional(t->a, t->slack + t->place_column[p]);
    owner[p] = optional ? t->slack : HOLE;
    holes += !optional;
  }
  for (int64_t k = 0, first = pm_below(&w->random, t->slack); k < t->slack || holes > 0; k++) {
    const int32_t own = k < t->slack ? (int32_t)((first + k) % t->slack) : t->slack;
    if (own == t->slack && self->closings == 0) return false;
    for (int32_t left = own < t->slack ? t->a->takes[own] : 1; left > 0; left--) {
      int32_t row = own;
      do {
        if ((w->steps += self->open) > most) return false;
        row = evict(owner, place_of(t, owner, row, choose(t, row, &w->random), &w->random), row);
        pm_tick(poll, 20);
      } while (!has_ended(t, row));
      holes -= row == HOLE;
    }
  }
  return true;
}

static void load(pm_walker *w, pm_origin origin, pm_context *poll) {
  const pm_slack_tables *const t = &((const worms *)w->chain->self)->t;
  const pm_assignment *const a = t->a;
  const int32_t columns = t->columns;
  int32_t *const owner = w->state;
  for (int32_t k = 0; k < a->vertices; k++) {
    const int32_t v = k < columns ? a->rows + k : k - columns, end = t->first_place[k + 1];
    int32_t p = t->first_place[k], empty = a->takes[v];
    for (int32_t at = a->first[v]; at < a->first[v + 1]; at++, pm_tick(poll, 2)) {
      if (!origin.used[a->edge[at]]) continue;
      if (k < columns) owner[p++] = a->row[a->edge[at]];
      empty--;
    }
    for (; p < end; p++) owner[p] = k >= columns && empty-- > 0 ? v : t->slack;
  }
}

static void start(pm_walker *w, pm_context *poll) {
  const pm_assignment *const a = ((const worms *)w->chain->self)->t.a;
  if (!grow(w, poll)) load(w, (pm_origin){.used = a->example}, poll);
}

/* The rows that hold one of a column's places in state `a`, and none in state `b`. */
static int32_t count_missing(const pm_slack_tables *t, int32_t column, const int32_t *a,
                             const int32_t *b) {
  const int32_t first = t->first_place[column], end = t->first_place[column + 1];
  int32_t count = 0;
  for (int32_t p = first; p < end; p++) {
    bool found = a[p] == t->slack;
    for (int32_t q = first; q < end; q++) found |= b[q] == a[p];
    count += !found;
  }
  return count;
}

static void count_unlike(const void *self, void *first, void *second, int32_t *count) {
  const pm_slack_tables *const t = &((const worms *)self)->t;
  const int32_t *const a = first, *const b = second;
  for (int32_t j = 0; j < t->columns; j++) {
    const int32_t p = t->first_place[j];
    count[j] += t->first_place[j + 1] == p + 1
                    ? a[p] != b[p]
                    : pm_max(count_missing(t, j, a, b), count_missing(t, j, b, a));
  }
}

static int32_t list_pairs(const void *self, void *state, pm_pair *out) {
  const pm_slack_tables t = ((const worms *)self)->t;
  const int32_t *const owner = state;
  int32_t count = 0;
  for (int32_t p = 0; p < t.places; p++) {
    out[count] = (pm_pair){owner[p], t.place_column[p]};
    count += owner[p] != t.slack; /* no branch could predict this */
  }
  return count;
}

static pm_status find_remote(pm_context *ctx, const pm_balance *b, worms *w) {
  const pm_slack_tables *const t = &w->t;
  const pm_assignment *const a = t->a;
  double *misses; /* the chance that a walk from each vertex misses the slack vertex */
  double *chance; /* of each edge */
  PM_NEW(ctx, w->remote, t->places);
  PM_NEW(ctx, misses, a->vertices);
  PM_NEW(ctx, chance, a->edges);
  for (int32_t e = 0; e < a->edges; e++) chance[e] = pm_balanced_chance(b, e);
  for (int32_t v = 0; v < a->vertices; v++) misses[v] = 1;
  for (int32_t pass = 0; pass < REMOTE_STEPS; pass++)
    for (int32_t v = 0; v < a->vertices; pm_tick(ctx, 5.0 * pm_edges_at(a, v++))) {
      double sum = 0, total = b->alone[v] * a->takes[v];
      for (int32_t k = a->first[v]; k < a->first[v + 1]; k++) {
        sum += chance[a->edge[k]] * misses[pm_other_end(a, a->edge[k], v)];
        total += chance[a->edge[k]];
      }
      misses[v] = sum / total;
    }
  for (int32_t p = 0; p < t->places; p++)
    if (misses[a->rows + t->place_column[p]] > 0.5) w->remote[w->remotes++] = p;
  w->starts = w->remotes + (t->places - w->remotes + RARER - 1) / RARER;
  pm_free(ctx, misses);
  pm_free(ctx, chance);
  return PM_OK;
}

/* The share of the places that are at columns of several. */
static double share_of_several(const pm_slack_tables *t) {
  double count = 0;
  for (int32_t p = 0; p < t->places; p++) count += t->a->takes[t->slack + t->place_column[p]] > 1;
  return count / t->places;
}

pm_status pm_slack_chain(pm_context *ctx, const pm_balance *b, pm_chain *out) {
  const pm_assignment *const a = b->graph;
  const int32_t row_places = pm_count_places(a, 0, a->rows);
  worms *w;
  PM_NEW(ctx, w, 1);
  const pm_slack_tables *const t = &w->t;
  PM_TRY(pm_make_slack_tables(ctx, b, &w->t));
  PM_TRY(find_remote(ctx, b, w));
  /* A round frees each place about once. A worm's free row is the slack vertex for a share
   * rate / steps of the time, so closings grow rarer with more worms. There are as many worms as
   * leave a round more than one closing. */
  const double steps = row_places + t->rate;
  for (w->open = MOST_WORMS;; w->open /= 2) {
    w->closings = (int64_t)ceil(steps / w->open * pow(t->rate / steps, w->open));
    if (w->open == 1 || w->closings > 1) break;
  }
  *out = (pm_chain){
      .self = w,
      .n = pm_max(row_places, t->places),
      .watched = t->columns,
      .most_long_worms = t->rate > 0 ? w->starts / PM_PLACES_A_CLOSED_WORM : INT32_MAX,
      .state_bytes = (size_t)t->all_places * sizeof(int32_t),
      .step_work = (16 + fmin(a->edges / 1e4, 40)) / w->open + SEVERAL_WORK * share_of_several(t),
      .start = start,
      .load = load,
      .open_worms = open_worms,
      .short_worms = short_worms,
      .long_worms = long_worms,
      .count_unlike = count_unlike,
      .list_pairs = list_pairs};
  out->scratch_bytes = (size_t)log_size(out) * sizeof(eviction) + out->state_bytes;
  return PM_OK;
}
