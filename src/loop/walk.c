#include "loop/walk.h"

enum { UNSAVED = -2 };
/* The odds with which the head stops at an optional row, in the worms that are meant to be short.
 */
static const double QUICK_STOP = 1 / 3.0;

/* Nobody has more partners than there are people, so more places than that get no slots. */
pm_status pm_make_slots(pm_context *ctx, const pm_loops *loops, pm_slots *out) {
  const pm_assignment *const a = &loops->table.sides;
  *out = (pm_slots){.loops = loops};
  PM_NEW(ctx, out->first, a->vertices + 1.0);
  for (int32_t v = 0; v < a->vertices; v++) {
    if (out->first[v] > INT32_MAX / 2 - loops->people) return PM_TOO_LARGE;
    out->first[v + 1] = out->first[v] + pm_min(a->takes[v], loops->people);
    out->optional_rows = out->optional_rows || (v < a->rows && pm_is_optional(a, v));
  }
  out->row_slots = out->first[a->rows], out->slots = out->first[a->vertices];
  PM_NEW(ctx, out->person, out->slots);
  for (int32_t v = 0; v < a->vertices; v++)
    for (int32_t s = out->first[v]; s < out->first[v + 1]; s++) out->person[s] = v % loops->people;
  const double pairs = pm_min(out->row_slots, out->slots - out->row_slots);
  out->leniency = fmin(0.5, loops->table.pairs / (pairs * pairs + 1));
  out->step_work = (out->slots > 1e5 ? 60 : 25) + 2.0 * out->row_slots / (loops->people + 1);
  return PM_OK;
}

/* The slot by which a row takes a column, or PM_NO_PARTNER. */
static int32_t slot_for(const pm_walk *w, int32_t row, int32_t column) {
  const int32_t *const first = w->slots->first, *const own =
                                                    first + w->slots->loops->people + column;
  for (int32_t s = first[row]; s < first[row + 1]; s++)
    if (w->joined[s] >= own[0] && w->joined[s] < own[1]) return s;
  return PM_NO_PARTNER;
}

/* Whether the row's taking the column is, or would be, half of a mutual pair. */
static bool is_returned(const pm_walk *w, int32_t row, int32_t column) {
  return !w->slots->loops->one_loop && row != column && slot_for(w, column, row) != PM_NO_PARTNER;
}

static void join(const pm_walk *w, int32_t a, int32_t b) { w->joined[a] = b, w->joined[b] = a; }

void pm_load_walk(pm_walk *w, const int32_t *filling) {
  const pm_slots *const t = w->slots;
  const int32_t n = t->loops->people, *const slot = t->loops->table.slot;
  int32_t *const next = w->scratch; /* at a column's first slot: the number that are taken */
  for (int32_t s = 0; s < t->slots; s++) w->joined[s] = PM_NO_PARTNER, next[s] = 0;
  w->mutual = 0;
  for (int32_t i = 0; i < n; i++)
    for (int32_t p = slot[i], s = t->first[i]; p < slot[i + 1];
         p++, pm_tick(w->poll, t->step_work)) {
      if (filling[p] == PM_NO_PARTNER) continue;
      join(w, s++, t->first[n + filling[p]] + next[t->first[n + filling[p]]]++);
      w->mutual += is_returned(w, i, filling[p]);
    }
  for (int32_t s = 0; s < t->slots; s++) w->scratch[s] = UNSAVED;
}

void pm_read_walk(const pm_walk *w, int32_t *filling) {
  const pm_slots *const t = w->slots;
  const int32_t *const slot = t->loops->table.slot;
  for (int32_t i = 0; i < t->loops->people; i++) {
    int32_t p = slot[i];
    for (int32_t s = t->first[i]; s < t->first[i + 1]; s++)
      if (w->joined[s] != PM_NO_PARTNER) filling[p++] = t->person[w->joined[s]];
    while (p < slot[i + 1]) filling[p++] = PM_NO_PARTNER;
  }
}

/* The scratch has each slot's old value, and then a list of the slots that have changed. */
static void set_slot(pm_walk *w, int32_t s, int32_t value) {
  if (w->scratch[s] == UNSAVED)
    w->scratch[w->scratch[w->slots->slots + w->changes++] = s] = w->joined[s];
  w->joined[s] = value;
}

static void finish(pm_walk *w, bool keep, int32_t mutual) {
  while (w->changes > 0) {
    const int32_t s = w->scratch[w->slots->slots + --w->changes];
    if (!keep) w->joined[s] = w->scratch[s];
    w->scratch[s] = UNSAVED;
  }
  if (!keep) w->mutual = mutual;
}

int32_t pm_next_path(const pm_walk *w, int32_t row) {
  return w->slots->loops->last_of[w->slots->person[w->joined[w->slots->first[row]]]];
}

static bool is_one_loop(pm_walk *w) {
  const pm_loops *const l = w->slots->loops;
  int32_t length = 1;
  for (int32_t i = pm_next_path(w, l->open[0]); i != l->open[0]; i = pm_next_path(w, i)) length++;
  w->steps += length / 8.0;
  return length == l->paths;
}

/* The columns among which a row picks: those that it may take if they are listed, and else all. */
static int32_t options_of(const pm_loops *l, int32_t row) {
  return l->listed == NULL ? l->people : pm_edges_at(l->listed, row);
}

/* A slot that the row may take, or PM_NO_PARTNER. */
static int32_t pick_slot(const pm_walk *w, int32_t row) {
  const pm_loops *const l = w->slots->loops;
  const int32_t options = options_of(l, row), k = pm_below(w->random, options);
  if (options == 0 || (l->listed == NULL && !pm_loops_allow(l, row, k))) return PM_NO_PARTNER;
  const int32_t column = l->listed == NULL ? k : l->listed->column[l->listed->start[row] + k];
  const int32_t *const own = w->slots->first + l->people + column;
  if (own[0] == own[1] || slot_for(w, row, column) != PM_NO_PARTNER) return PM_NO_PARTNER;
  return own[0] + pm_below(w->random, own[1] - own[0]);
}

/* The factor in Metropolis's ratio for a worm that leaves this empty slot behind. A worm that fills
 * it has the inverse. It is the weight alone, times the slots that are empty, over the rate at
 * which worms end there. */
static pm_wide vacancy_factor(const pm_walk *w, int32_t slot, double stop) {
  const pm_slots *const t = w->slots;
  const pm_assignment *const a = &t->loops->table.sides;
  const int32_t v = t->person[slot] + (slot < t->row_slots ? 0 : a->rows);
  const int32_t places = t->first[v + 1] - t->first[v];
  int32_t empty = 0;
  for (int32_t s = t->first[v]; s < t->first[v + 1]; s++) empty += w->joined[s] == PM_NO_PARTNER;
  if (places - empty < pm_least_load(a, v)) return pm_widen(0);
  const double rate = v < a->rows ? stop * pm_max(options_of(t->loops, v), 1) : places;
  return pm_wide_mul(a->alone[v], pm_widen(empty / rate));
}

/* A worm under way. */
typedef struct {
  int32_t head,
      start; /* slots: `start` is the column's that it emptied, or the row's that it fills */
  double stop;
  pm_wide factor; /* vacancy_factor() at the start */
  bool keep;
} worm;

/* At a column's slot that it is about to fill, or at its head. */
static bool accepts_end(const pm_walk *w, const worm *m, int32_t end) {
  const pm_slots *const t = w->slots;
  const bool from_row = m->start < t->row_slots, at_row = end < t->row_slots;
  if (from_row == at_row && t->person[m->start] == t->person[end]) return true;
  pm_wide ratio = from_row ? pm_wide_div(pm_widen(1), m->factor) : m->factor;
  ratio = (at_row ? pm_wide_mul : pm_wide_div)(ratio, vacancy_factor(w, end, m->stop));
  return ratio.mantissa != 0 && pm_uniform(w->random) < pm_narrow(ratio);
}

/* Returns whether the worm has ended. */
static bool take_step(pm_walk *w, worm *m) {
  const pm_slots *const t = w->slots;
  const int32_t row = t->person[m->head];
  if (t->optional_rows && pm_is_optional(&t->loops->table.sides, row) &&
      pm_uniform(w->random) * (1 + m->stop) < m->stop) {
    if (w->mutual > 0 && !w->lax) return false;
    m->keep = accepts_end(w, m, m->head);
    return true;
  }
  const int32_t slot = pick_slot(w, row);
  if (slot == PM_NO_PARTNER) return false;
  const int32_t column = t->person[slot], held = w->joined[slot];
  const bool ends = held == PM_NO_PARTNER;
  const int32_t change =
      is_returned(w, row, column) - (!ends && is_returned(w, t->person[held], column));
  if (ends && !w->lax ? w->mutual + change > 0 : change > 0 && pm_uniform(w->random) >= w->leniency)
    return false;
  m->keep = ends && accepts_end(w, m, slot);
  set_slot(w, m->head, slot);
  set_slot(w, slot, m->head);
  if (!ends) set_slot(w, m->head = held, PM_NO_PARTNER);
  w->mutual += change;
  return ends;
}

bool pm_run_worm(pm_walk *w, int64_t cap) {
  const pm_slots *const t = w->slots;
  const int32_t lowest = t->optional_rows ? 0 : t->row_slots, mutual = w->mutual;
  w->steps++;
  if (lowest == t->slots) return false;
  worm m = {.start = lowest + pm_below(w->random, t->slots - lowest),
            .stop = pm_below(w->random, 2) == 0 ? QUICK_STOP : 1.0 / t->slots};
  if ((m.start < t->row_slots) != (w->joined[m.start] == PM_NO_PARTNER)) return false;
  m.head = m.start < t->row_slots ? m.start : w->joined[m.start];
  if (m.head != m.start) w->mutual -= is_returned(w, t->person[m.head], t->person[m.start]);
  set_slot(w, m.start, PM_NO_PARTNER);
  set_slot(w, m.head, PM_NO_PARTNER);
  m.factor = vacancy_factor(w, m.start, m.stop);
  bool ended = false;
  for (int64_t k = 0; k < cap && !ended; k++, w->steps++, pm_tick(w->poll, t->step_work))
    ended = take_step(w, &m);
  finish(w, m.keep && (w->lax || !t->loops->one_loop || is_one_loop(w)), mutual);
  return !ended;
}

/* Gives each of the rows' slots the column of the one that is `step` further on, if all of those
 * are allowed. The slots must differ. */
static bool try_rotation(const pm_walk *w, const int32_t *slot, int32_t count, int32_t step) {
  int32_t column[4] = {0};
  for (int32_t k = 0; k < count; k++) {
    column[k] = w->joined[slot[(k + step) % count]];
    if (!pm_loops_allow(w->slots->loops, w->slots->person[slot[k]], w->slots->person[column[k]]))
      return false;
  }
  for (int32_t k = 0; k < count; k++) join(w, slot[k], column[k]);
  return true;
}

bool pm_try_exchange(const pm_walk *w, int32_t row, int32_t other) {
  return try_rotation(w, (int32_t[]){w->slots->first[row], w->slots->first[other]}, 2, 1);
}

static void reverse_triangle(const pm_walk *w) {
  const pm_slots *const t = w->slots;
  const int32_t first = pm_below(w->random, t->row_slots), a = t->person[first];
  if (w->joined[first] == PM_NO_PARTNER) return;
  const int32_t b = t->person[w->joined[first]], places = t->first[b + 1] - t->first[b];
  const int32_t second = t->first[b] + pm_below(w->random, places);
  if (b == a || places == 0 || w->joined[second] == PM_NO_PARTNER) return;
  const int32_t c = t->person[w->joined[second]], third = slot_for(w, c, a);
  if (c != b && third != PM_NO_PARTNER) try_rotation(w, (int32_t[]){first, second, third}, 3, 1);
}

/* Path x moves to just after path y, or they change positions. A path is known by its row's slot.
 */
static void move_path(const pm_walk *w) {
  const pm_slots *const t = w->slots;
  const pm_loops *const l = t->loops;
  int32_t own[2], before[2];
  for (int32_t k = 0; k < 2; k++) {
    const int32_t row = l->open[pm_below(w->random, l->paths)];
    own[k] = t->first[row];
    before[k] = w->joined[t->first[l->people + l->first_of[row]]];
  }
  if (own[0] == own[1] || own[1] == before[0]) return;
  if (pm_below(w->random, 2) == 0) try_rotation(w, (int32_t[]){before[0], own[0], own[1]}, 3, 1);
  else if (own[0] != before[1])
    try_rotation(w, (int32_t[]){before[0], own[0], before[1], own[1]}, 4, 2);
}

void pm_move_locally(pm_walk *w) {
  if (w->slots->row_slots > 0) (w->slots->loops->one_loop ? move_path : reverse_triangle)(w);
  w->steps++;
  pm_tick(w->poll, w->slots->step_work);
}
