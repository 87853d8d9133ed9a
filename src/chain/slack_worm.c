#include "chain/slack_worm.h"

#include <string.h>

#include "base/alias.h"
#include "base/vector.h"

/* Worms run side by side, so that their waits for memory overlap. */
enum { MOST_WORMS = 8 };
enum { HOLE = -1 };
/* Closed worms are for the remote columns, which open worms seldom reach: those from which a
 * walk of REMOTE_STEPS steps is as likely as not to miss the slack vertex. At other columns,
 * closed worms begin RARER times less often. */
enum { REMOTE_STEPS = 32, RARER = 16 };

/* A row in a closed worm chooses again this often to avoid the column that it has just lost, unless
 * that column has more than this share of its weight. */
enum { MOST_RETRIES = 8 };
static const double DOMINANT = 0.75;

/* An entry of an alias table. */
typedef struct {
  uint32_t keep;
  int32_t column[2];
} alias_entry;

typedef struct {
  const pm_assignment *a;
  const double *weight;         /* of each edge, scaled */
  int32_t slack;                /* the slack vertex's number as a row, which is the last */
  int32_t columns, all_columns; /* without the spare columns, and with them */
  int32_t *start, *spare;       /* each row's first entry; its spare column, or -1 */
  alias_entry *entry;
  int32_t *remote, remotes; /* the remote columns, and their number */
  int32_t starts;           /* `remotes`, and one for every RARER other columns */
  int32_t worms;            /* the open worms that run side by side */
  int64_t closings;         /* in a round */
} tables;

typedef struct {
  int32_t column, owner;
} eviction;

bool pm_allows_slack_worm(const pm_assignment *a) {
  for (int32_t v = 0; v < a->vertices; v++)
    if (a->takes[v] > 1 && (v >= a->rows || pm_is_optional(a, v))) return false;
  return true;
}

PM_KERNEL int32_t choose(const tables *t, int32_t row, pm_random *random) {
  const uint64_t bits = pm_next(random), count = (uint64_t)(t->start[row + 1] - t->start[row]);
  const alias_entry *const s = t->entry + t->start[row] + pm_mul_high(bits, count);
  return s->column[(uint32_t)((bits * count) >> 32) >= s->keep];
}

/* Returns the row that is free next. */
PM_KERNEL int32_t evict(int32_t *owner, int32_t column, int32_t row) {
  const int32_t freed = owner[column];
  owner[column] = row;
  return freed;
}

/* Runs the open worms until the round's last closing, and returns whether that came within `cap`
 * steps. A closing counts only after a whole pass, in which every worm takes one step. The
 * reversed path then has its closings at the same states. */
PM_KERNEL bool side_by_side(pm_walker *w, int64_t cap, pm_context *poll, const int32_t worms) {
  const tables t = *(const tables *)w->chain->self;
  int32_t *const owner = w->state, row[MOST_WORMS];
  pm_random random = w->random;
  int64_t left = t.closings, steps = 0;
  for (int32_t k = 0; k < worms; k++) row[k] = t.slack;
  for (; left > 0 && steps < cap; pm_tick(poll, 1e4))
    for (const int64_t end = pm_min64(cap, steps + 1024); left > 0 && steps < end; steps += worms) {
      int32_t away = 0, column[MOST_WORMS];
#pragma GCC unroll 8
      for (int32_t k = 0; k < worms; k++) column[k] = choose(&t, row[k], &random);
#pragma GCC unroll 8
      for (int32_t k = 0; k < worms; k++)
        away |= (row[k] = evict(owner, column[k], row[k])) ^ t.slack;
      left -= away == 0;
    }
  w->random = random;
  w->steps += (double)steps;
  return left == 0;
}

/* The scaled weight of a row's edge to a column, or 0 if that is dominant or a spare column. */
static double retry_weight(const tables *t, int32_t row, int32_t column) {
  const double weight = column < t->columns ? t->weight[pm_find_edge(t->a, row, column)] : 0;
  return weight > DOMINANT * t->a->takes[row] ? 0 : weight;
}

/* A choice that avoids the column `lost`, so that a worm tends to go on round a cycle and not to
 * wander back and forth. Let w be the row's weights as shares of 1, and count the first draw as
 * retry 0. Another column c is drawn at retry k with chance w(lost)^k w(c), and is kept with chance
 * min(1, w(c) / w(lost))^k. In all that is w(c) times the sum of min(w(c), w(lost))^k, where a
 * dominant or spare column counts as 0 in the minimum. The sum is symmetric in the two columns, so
 * the choice is reversible under w, which is all that a worm needs. */
static int32_t choose_onward(pm_walker *w, int32_t row, int32_t lost) {
  const tables *const t = w->chain->self;
  pm_random *const random = &w->random;
  int32_t column = choose(t, row, random), retries = 0;
  const double own = column == lost ? retry_weight(t, row, lost) : 0;
  if (own == 0) return column;
  for (; column == lost && retries < MOST_RETRIES; retries++) column = choose(t, row, random);
  const double ratio = retry_weight(t, row, column) / own;
  double keep = 1;
  w->steps += t->worms * (1 + retries / 2.0);
  while (retries-- > 0) keep *= ratio;
  return pm_uniform(random) < keep ? column : lost;
}

/* A closed worm logs this many steps, so that it can be undone. Short ones need no more. */
static int64_t log_size(const pm_chain *chain) { return chain->n + INT64_C(8); }

static void undo(const eviction *log, int64_t steps, int32_t *owner) {
  while (steps-- > 0) owner[log[steps].column] = log[steps].owner;
}

/* Carries on a closed worm whose log is full. The state to go back to is kept whole. */
static void finish_unlogged(pm_walker *w, int32_t row, int32_t column, int64_t cap,
                            pm_context *poll) {
  const tables *const t = w->chain->self;
  eviction *const log = w->scratch;
  int32_t *const owner = w->state;
  int32_t *const saved = memcpy(log + log_size(w->chain), owner, w->chain->state_bytes);
  int64_t steps = 0;
  undo(log, log_size(w->chain), saved);
  for (; row != HOLE && row != t->slack && steps < cap; steps++, pm_tick(poll, 20)) {
    column = choose_onward(w, row, column);
    row = evict(owner, column, row);
  }
  w->steps += t->worms * (double)steps;
  if (steps == cap) w->lost += t->worms * (double)steps;
  if (row != HOLE) memcpy(owner, saved, w->chain->state_bytes);
}

static void closed_worm(pm_walker *w, int64_t cap, pm_context *poll) {
  const tables *const t = w->chain->self;
  const int32_t k = pm_below(&w->random, t->starts);
  const int64_t logged = pm_min64(cap + 1, log_size(w->chain));
  int32_t column = k < t->remotes ? t->remote[k] : pm_below(&w->random, t->columns);
  int32_t *const owner = w->state, row = HOLE;
  eviction *const log = w->scratch;
  int64_t steps = 0;
  for (;; column = choose_onward(w, row, column)) {
    log[steps] = (eviction){column, owner[column]};
    owner[column] = row;
    row = log[steps++].owner;
    if (row == HOLE || row == t->slack || steps == logged) break;
  }
  w->steps += t->worms * (double)steps;
  pm_tick(poll, 20.0 * (double)steps);
  if (row == HOLE) return;
  if (row == t->slack || steps > cap) undo(log, steps, owner);
  else finish_unlogged(w, row, column, cap, poll);
}

static void short_worms(pm_walker *w, int64_t cap, pm_context *poll) {
  const tables *const t = w->chain->self;
  for (int64_t k = t->starts / cap / 2; k > 0; k--) closed_worm(w, cap, poll);
}

static void open_worms(pm_walker *w, pm_context *poll) {
  const tables *const t = w->chain->self;
  const int64_t most = pm_longest_cap(w->chain->n);
  if (t->closings == 0) return;
  memcpy(w->scratch, w->state, w->chain->state_bytes);
  if (t->worms == 1   ? side_by_side(w, most, poll, 1)
      : t->worms == 2 ? side_by_side(w, most, poll, 2)
      : t->worms == 4 ? side_by_side(w, most, poll, 4)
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
  const tables *const t = w->chain->self;
  const double most = w->steps + t->worms * pm_longest_start(w->chain->n);
  int32_t *const owner = w->state, holes = 0;
  for (int32_t j = 0; j < t->all_columns; j++) {
    owner[j] = j >= t->columns || pm_is_optional(t->a, t->slack + j) ? t->slack : HOLE;
    holes += owner[j] == HOLE;
  }
  for (int64_t k = 0, first = pm_below(&w->random, t->slack); k < t->slack || holes > 0; k++) {
    const int32_t own = k < t->slack ? (int32_t)((first + k) % t->slack) : t->slack;
    if (own == t->slack && t->closings == 0) return false;
    for (int32_t left = own < t->slack ? t->a->takes[own] : 1, row = own; left > 0;
         pm_tick(poll, 20)) {
      if ((w->steps += t->worms) > most) return false;
      row = evict(owner, choose(t, row, &w->random), row);
      holes -= row == HOLE;
      if (row == HOLE || row == t->slack) row = own, left--;
    }
  }
  return true;
}

static void load(pm_walker *w, pm_origin origin, pm_context *poll) {
  const tables *const t = w->chain->self;
  const pm_assignment *const a = t->a;
  int32_t *const owner = w->state;
  for (int32_t j = 0; j < t->columns; j++) owner[j] = t->slack;
  for (int32_t i = 0; i < a->rows; i++)
    if (t->spare[i] >= 0) owner[t->spare[i]] = i;
  for (int32_t e = 0; e < a->edges; e++, pm_tick(poll, 2)) {
    if (!origin.used[e]) continue;
    owner[a->column[e]] = a->row[e];
    if (t->spare[a->row[e]] >= 0) owner[t->spare[a->row[e]]] = t->slack;
  }
}

static void start(pm_walker *w, pm_context *poll) {
  const tables *const t = w->chain->self;
  if (!grow(w, poll)) load(w, (pm_origin){.used = t->a->example}, poll);
}

static void count_unlike(const void *self, void *first, void *second, int32_t *count) {
  const int32_t *const a = first, *const b = second;
  for (int32_t j = 0, n = ((const tables *)self)->columns; j < n; j++) count[j] += a[j] != b[j];
}

static int32_t list_pairs(const void *self, void *state, pm_pair *out) {
  const tables *const t = self;
  const int32_t *const owner = state;
  int32_t count = 0;
  for (int32_t j = 0, columns = t->columns, slack = t->slack; j < columns; j++) {
    out[count] = (pm_pair){owner[j], j};
    count += owner[j] != slack; /* no branch could predict this */
  }
  return count;
}

typedef struct {
  double *weight;
  int32_t *column, *stack, count;
  pm_alias *alias;
} options;

static void add_option(options *o, int32_t column, double weight) {
  o->column[o->count] = column;
  o->weight[o->count] = weight;
  o->count += weight > 0;
}

/* Returns the sum of the weights. */
static double fill_entries(tables *t, int32_t row, options *o) {
  const double sum = pm_fill_alias(o->weight, o->count, o->stack, o->alias);
  for (int32_t k = 0; k < o->count; k++) {
    const double keep = fmin(fmax(o->alias[k].keep, 0) * 0x1p32 + 0.5, UINT32_MAX);
    t->entry[t->start[row] + k] =
        (alias_entry){(uint32_t)keep, {o->column[k], o->column[o->alias[k].other]}};
  }
  t->start[row + 1] = t->start[row] + o->count;
  o->count = 0;
  return sum;
}

/* `rate` gets the sum of the slack vertex's weights, which is about how many columns it holds. */
static pm_status make_entries(pm_context *ctx, const pm_balance *b, tables *t, double *rate) {
  const pm_assignment *const a = t->a;
  const uint64_t mark = pm_mark(ctx);
  options o = {0};
  PM_NEW(ctx, o.weight, a->vertices + 1.0);
  PM_NEW(ctx, o.column, a->vertices + 1.0);
  PM_NEW(ctx, o.stack, a->vertices);
  PM_NEW(ctx, o.alias, a->vertices);
  for (int32_t i = 0; i < a->rows; pm_tick(ctx, 20.0 * pm_edges_at(a, i++))) {
    t->spare[i] = pm_is_optional(a, i) ? t->all_columns++ : -1;
    for (int32_t e = a->start[i]; e < a->start[i + 1]; e++)
      add_option(&o, a->column[e], b->edge[e]);
    add_option(&o, t->spare[i], b->alone[i]);
    fill_entries(t, i, &o);
  }
  for (int32_t j = 0; j < t->all_columns; j++)
    add_option(&o, j, j < t->columns ? b->alone[a->rows + j] : 1);
  *rate = fill_entries(t, t->slack, &o);
  pm_release(ctx, mark);
  return PM_OK;
}

static pm_status find_remote(pm_context *ctx, const pm_balance *b, tables *t) {
  const pm_assignment *const a = t->a;
  double *misses; /* the chance that a walk from each vertex misses the slack vertex */
  PM_NEW(ctx, t->remote, t->columns);
  PM_NEW(ctx, misses, a->vertices);
  for (int32_t v = 0; v < a->vertices; v++) misses[v] = 1;
  for (int32_t pass = 0; pass < REMOTE_STEPS; pass++)
    for (int32_t v = 0; v < a->vertices; pm_tick(ctx, 5.0 * pm_edges_at(a, v++))) {
      double sum = 0, total = b->alone[v];
      for (int32_t k = a->first[v]; k < a->first[v + 1]; k++) {
        sum += b->edge[a->edge[k]] * misses[pm_other_end(a, a->edge[k], v)];
        total += b->edge[a->edge[k]];
      }
      misses[v] = sum / total;
    }
  for (int32_t j = 0; j < t->columns; j++)
    if (misses[a->rows + j] > 0.5) t->remote[t->remotes++] = j;
  t->starts = t->remotes + (t->columns - t->remotes + RARER - 1) / RARER;
  pm_free(ctx, misses);
  return PM_OK;
}

pm_status pm_slack_chain(pm_context *ctx, const pm_balance *b, pm_chain *out) {
  const pm_assignment *const a = b->graph;
  const int32_t columns = a->vertices - a->rows, places = pm_count_places(a, 0, a->rows);
  const int32_t n = pm_max(places, columns);
  tables *t;
  double rate = 0;
  PM_NEW(ctx, t, 1);
  *t = (tables){
      .a = a, .weight = b->edge, .slack = a->rows, .columns = columns, .all_columns = columns};
  PM_NEW(ctx, t->start, a->rows + 2.0);
  PM_NEW(ctx, t->spare, a->rows);
  PM_NEW(ctx, t->entry, (double)a->edges + a->rows + a->vertices);
  PM_TRY(make_entries(ctx, b, t, &rate));
  PM_TRY(find_remote(ctx, b, t));
  /* A round frees each place about once. A worm's free row is the slack vertex for a share
   * rate / steps of the time, so closings grow rarer with more worms. There are as many worms as
   * leave a round more than one closing. */
  const double steps = places + rate;
  for (t->worms = MOST_WORMS;; t->worms /= 2) {
    t->closings = (int64_t)ceil(steps / t->worms * pow(rate / steps, t->worms));
    if (t->worms == 1 || t->closings > 1) break;
  }
  *out = (pm_chain){.self = t,
                    .n = n,
                    .watched = columns,
                    .most_long_worms = rate > 0 ? t->starts / PM_PLACES_A_CLOSED_WORM : INT32_MAX,
                    .state_bytes = (size_t)t->all_columns * sizeof(int32_t),
                    .step_work = (16 + fmin(a->edges / 1e4, 40)) / t->worms,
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
