#include "chain/shifts.h"

#include <string.h>

#include "estimate/table_lookahead.h"

/* A row has bits if it has this many places, and they take no more than BITS_A_PLACE for each. */
enum { MANY_PLACES = 24, BITS_A_PLACE = 128 };
/* A shift goes on to one more place with a chance of 1 in this. */
enum { LONGER = 8 };
static const double STEP_WORK = 40;

typedef enum { ROTATION, REPLACEMENT, BIRTH, DEATH } shift_kind;

typedef struct {
  const pm_table *table;
  const pm_sampler *lookahead;
  int32_t slots, columns;
  int32_t *row_of;   /* of each place */
  int64_t *bits_at;  /* of each row: its first word, or -1 */
  int64_t words;     /* of all rows */
  double *log_alone; /* of each vertex, if any is optional */
  bool barred, optional;
  int32_t kinds; /* 1 for rotations alone, 2 with replacements, and 4 with births and deaths */
} shifts;

/* A set that can give a random member. */
typedef struct {
  int32_t *size, *member, *position;
} set;

typedef struct {
  int32_t *filling, *load;
  uint64_t *bits;
  set empty, open; /* for births: the places that are empty, and the columns that have room */
} state;

static state carve(const shifts *c, pm_arena *arena) {
  state s = {.filling = pm_carve(arena, c->slots, sizeof *s.filling)};
  s.load = pm_carve(arena, c->optional ? c->table->sides.vertices : 0, sizeof *s.load);
  s.bits = pm_carve(arena, c->words, sizeof *s.bits);
  for (int32_t k = 0; k < 2 && c->kinds > BIRTH; k++) {
    set *const own = k == 0 ? &s.empty : &s.open;
    own->size = pm_carve(arena, 1, sizeof *own->size);
    own->member = pm_carve(arena, k == 0 ? c->slots : c->columns, sizeof *own->member);
    own->position = pm_carve(arena, k == 0 ? c->slots : c->columns, sizeof *own->position);
  }
  return s;
}

static void add_member(set s, int32_t item) { s.member[s.position[item] = (*s.size)++] = item; }

static void drop_member(set s, int32_t item) {
  const int32_t last = s.member[--*s.size];
  s.member[s.position[last] = s.position[item]] = last;
}

static bool has_pair(const shifts *c, const state *s, int32_t row, int32_t column) {
  if (c->words > 0 && c->bits_at[row] >= 0)
    return s->bits[c->bits_at[row] + column / 64] >> column % 64 & 1;
  bool found = false;
  for (int32_t k = c->table->slot[row], end = c->table->slot[row + 1]; k < end; k++)
    found |= s->filling[k] == column;
  return found;
}

static void flip_bit(const shifts *c, const state *s, int32_t row, int32_t column) {
  if (c->words > 0 && c->bits_at[row] >= 0 && column != PM_NO_PARTNER)
    s->bits[c->bits_at[row] + column / 64] ^= UINT64_C(1) << column % 64;
}

static int32_t room_at(const shifts *c, const state *s, int32_t v) {
  return c->table->sides.takes[v] - s->load[v];
}

static void put(const shifts *c, const state *s, int32_t slot, int32_t column) {
  const int32_t row = c->row_of[slot], before = s->filling[slot];
  const int32_t gain = (before == PM_NO_PARTNER) - (column == PM_NO_PARTNER);
  flip_bit(c, s, row, before);
  flip_bit(c, s, row, column);
  s->filling[slot] = column;
  if (gain == 0) return;
  s->load[row] += gain;
  if (c->kinds > BIRTH) (gain > 0 ? drop_member : add_member)(s->empty, slot);
}

static void change_load(const shifts *c, const state *s, int32_t column, int32_t gain) {
  if (column == PM_NO_PARTNER) return;
  const int32_t v = c->table->sides.rows + column;
  if (c->kinds > BIRTH && room_at(c, s, v) == 0) add_member(s->open, column);
  s->load[v] += gain;
  if (c->kinds > BIRTH && room_at(c, s, v) == 0) drop_member(s->open, column);
}

typedef struct {
  shift_kind kind;
  int32_t *slot, length;
  int32_t entering, leaving; /* what the first place gets, and what the last one had */
} shift;

/* A replacement offers any column, or with the same chance that of any place. The second way keeps
 * a column with many partners from changing more slowly than the others. Returns false if the shift
 * cannot be made. */
static bool propose(const shifts *c, const state *s, pm_random *random, shift *m) {
  const bool may_be_long = c->barred || c->optional; /* else switches reach every table */
  m->kind = c->kinds == 1 ? ROTATION : (shift_kind)pm_below(random, c->kinds);
  m->length = m->kind == ROTATION ? 2 : 1;
  while (may_be_long && m->length < c->table->sides.rows && pm_below(random, LONGER) == 0)
    m->length++;
  for (int32_t k = 0; k < m->length; k++) m->slot[k] = pm_below(random, c->slots);
  /* The first test follows from the second. It shows the analyzer that the two sets exist. */
  if (c->kinds > BIRTH && m->kind == BIRTH) {
    if (*s->empty.size == 0 || *s->open.size == 0) return false;
    m->slot[m->length - 1] = s->empty.member[pm_below(random, *s->empty.size)];
    m->entering = s->open.member[pm_below(random, *s->open.size)];
  }
  m->leaving = s->filling[m->slot[m->length - 1]];
  if (m->kind == ROTATION) m->entering = m->leaving;
  if (m->kind == DEATH) m->entering = PM_NO_PARTNER;
  if (m->kind != REPLACEMENT) return m->kind != DEATH || m->leaving != PM_NO_PARTNER;
  m->entering = pm_below(random, 2) == 0 ? pm_below(random, c->columns)
                                         : s->filling[pm_below(random, c->slots)];
  return m->entering != PM_NO_PARTNER && m->leaving != PM_NO_PARTNER && m->entering != m->leaving &&
         room_at(c, s, c->table->sides.rows + m->entering) > 0;
}

static bool is_at_least_load(const shifts *c, const state *s, int32_t v) {
  return pm_has_least(&c->table->sides, v) && s->load[v] == c->table->sides.least[v];
}

static bool is_allowed(const shifts *c, const state *s, const shift *m) {
  const bool column_loses = m->kind == REPLACEMENT || m->kind == DEATH;
  if (column_loses && is_at_least_load(c, s, c->table->sides.rows + m->leaving)) return false;
  for (int32_t k = 0, column = m->entering; k < m->length; column = s->filling[m->slot[k++]]) {
    const int32_t row = c->row_of[m->slot[k]];
    for (int32_t earlier = 0; earlier < k; earlier++)
      if (c->row_of[m->slot[earlier]] == row) return false;
    if (column == PM_NO_PARTNER && s->filling[m->slot[k]] != PM_NO_PARTNER &&
        is_at_least_load(c, s, row))
      return false;
    if (column == PM_NO_PARTNER) continue;
    if (has_pair(c, s, row, column)) return false;
    if (c->barred && pm_is_barred(c->table, row, c->table->sides.rows + column)) return false;
  }
  return true;
}

/* The chance of proposing the shift back, over that of proposing it. */
static double hastings_ratio(const shifts *c, const state *s, const shift *m) {
  const int32_t rows = c->table->sides.rows;
  const double mean_load = (double)c->slots / c->columns;
  if (m->kind == REPLACEMENT)
    return (mean_load + s->load[rows + m->leaving] - 1) / (mean_load + s->load[rows + m->entering]);
  if (m->kind == BIRTH) return (double)*s->empty.size * *s->open.size / c->slots;
  if (m->kind != DEATH) return 1;
  const double open = *s->open.size + (room_at(c, s, rows + m->leaving) == 0);
  return c->slots / ((*s->empty.size + 1) * open);
}

/* A vertex that is not optional has a log weight alone of -Inf, which is never subtracted. */
static bool is_accepted(const shifts *c, const state *s, const shift *m, pm_random *random) {
  const int32_t rows = c->table->sides.rows;
  double ratio = hastings_ratio(c, s, m), logs = 0;
  for (int32_t k = 0, column = m->entering; k < m->length; column = s->filling[m->slot[k++]]) {
    const int32_t row = c->row_of[m->slot[k]];
    const bool was_empty = s->filling[m->slot[k]] == PM_NO_PARTNER;
    if (was_empty == (column == PM_NO_PARTNER)) continue;
    ratio *= was_empty ? 1.0 / room_at(c, s, row) : room_at(c, s, row) + 1;
    logs += was_empty ? -c->log_alone[row] : c->log_alone[row];
  }
  if (m->kind == REPLACEMENT || m->kind == BIRTH) logs -= c->log_alone[rows + m->entering];
  if (m->kind == REPLACEMENT || m->kind == DEATH) logs += c->log_alone[rows + m->leaving];
  if (logs != 0) ratio *= exp(logs);
  return ratio >= 1 || pm_uniform(random) < ratio;
}

static void shift_often(pm_walker *w, int32_t count, pm_context *poll) {
  const shifts *const c = w->chain->self;
  const state s = carve(c, PM_ARENA(w->state));
  pm_random random = w->random;
  shift m = {.slot = w->scratch};
  w->steps += count;
  for (; count > 0; count--, pm_tick(poll, STEP_WORK)) {
    if (!propose(c, &s, &random, &m) || !is_allowed(c, &s, &m)) continue;
    if (c->optional && !is_accepted(c, &s, &m, &random)) continue;
    for (int32_t k = m.length - 1; k >= 0; k--)
      put(c, &s, m.slot[k], k == 0 ? m.entering : s.filling[m.slot[k - 1]]);
    if (m.kind == ROTATION) continue;
    change_load(c, &s, m.entering, 1);
    change_load(c, &s, m.leaving, -1);
  }
  w->random = random;
}

/* Sets the rest of a state from its filling. */
static void complete(const shifts *c, const state *s, pm_context *poll) {
  memset(s->bits, 0, (size_t)c->words * sizeof *s->bits);
  for (int32_t k = 0; k < c->slots; k++) flip_bit(c, s, c->row_of[k], s->filling[k]);
  if (c->optional) pm_count_loads(c->table, s->filling, s->load);
  pm_tick(poll, 5.0 * c->slots);
  if (c->kinds <= BIRTH) return;
  *s->empty.size = *s->open.size = 0;
  for (int32_t k = 0; k < c->slots; k++)
    if (s->filling[k] == PM_NO_PARTNER) add_member(s->empty, k);
  for (int32_t j = 0; j < c->columns; j++)
    if (room_at(c, s, c->table->sides.rows + j) > 0) add_member(s->open, j);
}

static void load(pm_walker *w, pm_origin origin, pm_context *poll) {
  const shifts *const c = w->chain->self;
  const state s = carve(c, PM_ARENA(w->state));
  memcpy(s.filling, origin.column_of, (size_t)c->slots * sizeof *s.filling);
  complete(c, &s, poll);
}

static void start(pm_walker *w, pm_context *poll) {
  const shifts *const c = w->chain->self;
  const state s = carve(c, PM_ARENA(w->state));
  w->steps += pm_propose_filling(c->lookahead, &w->random, w->scratch, s.filling, poll) / STEP_WORK;
  complete(c, &s, poll);
}

/* The watched parts are each vertex's partners and, if places are optional, each vertex's load. */
static void count_unlike(const void *self, void *first, void *second, int32_t *count) {
  const shifts *const c = self;
  const pm_assignment *const sides = &c->table->sides;
  const state a = carve(c, PM_ARENA(first)), b = carve(c, PM_ARENA(second));
  for (int32_t k = 0; k < c->slots; k++) {
    const int32_t row = c->row_of[k], column = a.filling[k];
    if (column == PM_NO_PARTNER || has_pair(c, &b, row, column)) continue;
    count[row]++, count[sides->rows + column]++;
  }
  for (int32_t v = 0; c->optional && v < sides->vertices; v++)
    count[sides->vertices + v] += a.load[v] != b.load[v];
}

static int32_t list_pairs(const void *self, void *memory, pm_pair *out) {
  const shifts *const c = self;
  const int32_t *const filling = carve(c, PM_ARENA(memory)).filling;
  int32_t count = 0;
  for (int32_t k = 0; k < c->slots; k++)
    if (filling[k] != PM_NO_PARTNER) out[count++] = (pm_pair){c->row_of[k], filling[k]};
  return count;
}

static pm_status describe(pm_context *ctx, shifts *c) {
  const pm_table *const t = c->table;
  const pm_assignment *const a = &t->sides;
  bool optional[2] = {false};
  PM_NEW(ctx, c->row_of, c->slots);
  PM_NEW(ctx, c->bits_at, a->rows);
  for (int32_t i = 0; i < a->rows; i++) {
    const bool many = a->takes[i] >= MANY_PLACES && a->takes[i] >= c->columns / BITS_A_PLACE;
    c->bits_at[i] = many ? c->words : -1;
    if (many) c->words += c->columns / 64 + 1;
    for (int32_t k = t->slot[i]; k < t->slot[i + 1]; k++) c->row_of[k] = i;
    pm_tick(ctx, 5.0 + a->takes[i]);
  }
  for (int32_t v = 0; v < a->vertices; v++) optional[v >= a->rows] |= pm_is_optional(a, v);
  c->optional = optional[0] || optional[1];
  c->kinds = !optional[1] ? 1 : optional[0] ? 4 : 2;
  PM_NEW(ctx, c->log_alone, c->optional ? a->vertices : 0);
  for (int32_t v = 0; c->optional && v < a->vertices; v++)
    c->log_alone[v] = pm_wide_log(a->alone[v]);
  return PM_OK;
}

pm_status pm_shift_chain(pm_context *ctx, const pm_table *t, const pm_sampler *lookahead,
                         pm_chain *out) {
  const pm_assignment *const a = &t->sides;
  pm_arena arena = {0};
  shifts *c;
  PM_NEW(ctx, c, 1);
  *c = (shifts){.table = t,
                .lookahead = lookahead,
                .slots = pm_slot_count(t),
                .columns = a->vertices - a->rows,
                .barred = pm_has_bars(t)};
  PM_TRY(describe(ctx, c));
  carve(c, &arena);
  /* A round has about a rotation for each place, which leaves exp(-2) of them as they were. */
  const double round = (double)c->kinds * pm_max(c->slots, c->columns);
  *out = (pm_chain){.self = c,
                    .n = c->slots,
                    .watched = a->vertices * (1 + c->optional),
                    .most_long_worms = (int32_t)fmin(round, INT32_MAX),
                    .fixed_round = true,
                    .state_bytes = arena.used,
                    .scratch_bytes = lookahead->scratch + ((size_t)a->rows + 2) * sizeof(int32_t),
                    .step_work = STEP_WORK,
                    .start = start,
                    .load = load,
                    .long_worms = shift_often,
                    .count_unlike = count_unlike,
                    .list_pairs = list_pairs};
  return PM_OK;
}
