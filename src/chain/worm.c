#include "chain/worm.h"

#include <math.h>
#include <string.h>

/* Each size of cap is this many times the last, and that much rarer. */
enum { CAP_BITS = 3 };
/* The longest cap, over n. A free hole comes back in about n steps. */
static const int64_t TRAPPED = 512;
/* A start takes n log(n) steps on average if B is doubly stochastic; this many times that is not.
 */
static const double SLOW_START = 100;

static int32_t log_size(const pm_worm *w) { return pm_max(w->choices->n, 1 << CAP_BITS); }

void pm_carve_worm(pm_worm *w, pm_arena *arena) {
  w->owner = pm_carve(arena, w->choices->n, sizeof *w->owner);
  w->saved = pm_carve(arena, w->choices->n, sizeof *w->saved);
  w->log = pm_carve(arena, log_size(w), sizeof *w->log);
}

/* Each row in turn walks to a free column, along a matching that stays still, and the walk without
 * its loops is the augmenting path (Goel, Kapralov and Khanna 2010). Such a walk is never trapped.
 */
static bool grow_matching(pm_worm *w, pm_context *poll) {
  const pm_choices *const c = w->choices;
  const double most = w->steps + SLOW_START * c->n * log(c->n + 10.0);
  pm_eviction *const leaves_by = w->log; /* each row's last choice */
  pm_rotor *const order = w->saved;
  for (int32_t i = 0; i < c->n; i++) {
    const int32_t place = pm_below(&w->random, i + 1);
    w->owner[i] = -1;
    order[i] = order[place];
    order[place] = pm_new_rotor(i, 0);
  }
  for (int32_t i = 0; i < c->n; i++) {
    for (pm_rotor at = order[i]; at >= 0;) {
      const uint64_t bits = pm_next(&w->random);
      const pm_rotor mover = pm_new_rotor(pm_row_of(at), (uint32_t)(bits >> 32));
      const int32_t column = pm_chosen(c, c->arc, c->shift, mover, bits);
      leaves_by[pm_row_of(at)] = (pm_eviction){column, mover};
      at = w->owner[column];
      pm_tick(poll, 2 * c->work);
      if (++w->steps > most) return false;
    }
    for (pm_rotor at = order[i]; at >= 0;) {
      const pm_eviction move = leaves_by[pm_row_of(at)];
      at = w->owner[move.column];
      w->owner[move.column] = move.owner;
    }
  }
  return true;
}

void pm_start_worm(pm_worm *w, const int32_t *fallback, pm_context *poll) {
  if (grow_matching(w, poll)) return;
  for (int32_t j = 0; j < w->choices->n; j++)
    w->owner[j] = pm_rotor_at(w->choices, pm_label(fallback, j), j, pm_next(&w->random));
}

/* Moves the free row on for at most `most` steps, and logs them. Returns their number. */
static inline int32_t crawl(pm_worm *w, pm_rotor *free_row, int32_t most) {
  const pm_choices *const c = w->choices;
  const pm_arc *const arcs = c->arc;
  const int32_t shift = c->shift;
  pm_rotor *const owner = w->owner, row = *free_row;
  pm_eviction *const log = w->log;
  pm_random random = w->random;
  int32_t steps = 0;
  do {
    const uint64_t bits = pm_next(&random);
    const pm_rotor mover = pm_turn(row, bits);
    const int32_t column = pm_chosen(c, arcs, shift, mover, bits);
    row = owner[column];
    owner[column] = mover;
    log[steps++] = (pm_eviction){column, row};
  } while (row >= 0 && steps < most);
  w->random = random;
  w->steps += steps;
  *free_row = row;
  return steps;
}

static void undo(const pm_eviction *log, int32_t steps, pm_eviction first, pm_rotor *owner) {
  while (steps-- > 0) owner[log[steps].column] = log[steps].owner;
  owner[first.column] = first.owner;
}

static void run_worm(pm_worm *w, int64_t cap, pm_context *poll) {
  const int32_t n = w->choices->n, size = log_size(w), column = pm_below(&w->random, n);
  const pm_eviction first = {column, w->owner[column]};
  pm_rotor row = first.owner;
  w->owner[column] = -1;
  int64_t steps = crawl(w, &row, (int32_t)pm_min64(cap, size));
  pm_tick(poll, 2 * w->choices->work * (double)steps);
  if (row < 0) return;
  if (cap <= size) {
    undo(w->log, (int32_t)steps, first, w->owner);
    return;
  }
  /* The log is full, so the matching to go back to is kept whole. */
  undo(w->log, size, first, memcpy(w->saved, w->owner, (size_t)n * sizeof *w->saved));
  for (; row >= 0 && steps < cap; pm_tick(poll, 2 * w->choices->work * size))
    steps += crawl(w, &row, size);
  if (row < 0) return;
  memcpy(w->owner, w->saved, (size_t)n * sizeof *w->saved);
  w->lost += (double)steps;
}

void pm_long_worms(pm_worm *w, int32_t count, pm_context *poll) {
  for (; count > 0; count--) run_worm(w, TRAPPED * (w->choices->n + INT64_C(100)), poll);
}

void pm_sweep_worm(pm_worm *w, int64_t sweeps, pm_context *poll) {
  const int64_t n = w->choices->n;
  for (; sweeps > 0; sweeps--) {
    for (int64_t cap = 1 << CAP_BITS; 4 * cap <= n; cap <<= CAP_BITS)
      for (int64_t k = n / cap / 2; k > 0; k--) run_worm(w, cap, poll);
    pm_long_worms(w, w->long_worms, poll);
  }
}
