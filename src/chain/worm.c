#include "chain/worm.h"

#include <string.h>

#include "graph/matching.h"

typedef struct {
  const pm_choices *choices;
  pm_origin fallback; /* if the scaling is too poor for a random start */
} tables;

typedef struct {
  int32_t column;
  pm_rotor owner;
} eviction;

typedef struct {
  pm_walker *run;
  const pm_choices *choices;
  pm_rotor *owner; /* of each column */
  /* For undoing a worm: */
  pm_rotor *saved;
  eviction *log;
} worm;

static int32_t log_size(int32_t n) { return pm_max(n, 1 << PM_CAP_BITS); }

static worm worm_of(pm_walker *run) {
  const pm_choices *const c = ((const tables *)run->chain->self)->choices;
  pm_rotor *const saved = run->scratch;
  return (worm){run, c, run->state, saved, (eviction *)(void *)(saved + c->n)};
}

/* Each row in turn walks to a free column, along a matching that stays still, and the walk without
 * its loops is the augmenting path (Goel, Kapralov and Khanna 2010). Such a walk is never trapped.
 */
static bool grow_matching(const worm *w, pm_context *poll) {
  const pm_choices *const c = w->choices;
  const double most = w->run->steps + pm_longest_start(c->n);
  eviction *const leaves_by = w->log; /* each row's last choice */
  pm_rotor *const order = w->saved;
  for (int32_t i = 0; i < c->n; i++) {
    const int32_t place = pm_below(&w->run->random, i + 1);
    w->owner[i] = -1;
    order[i] = order[place];
    order[place] = pm_new_rotor(i, 0);
  }
  for (int32_t i = 0; i < c->n; i++) {
    for (pm_rotor at = order[i]; at >= 0;) {
      const uint64_t bits = pm_next(&w->run->random);
      const pm_rotor mover = pm_new_rotor(pm_row_of(at), (uint32_t)(bits >> 32));
      const int32_t column = pm_chosen(c, c->arc, c->shift, mover, bits);
      leaves_by[pm_row_of(at)] = (eviction){column, mover};
      at = w->owner[column];
      pm_tick(poll, 2 * c->work);
      if (++w->run->steps > most) return false;
    }
    for (pm_rotor at = order[i]; at >= 0;) {
      const eviction move = leaves_by[pm_row_of(at)];
      at = w->owner[move.column];
      w->owner[move.column] = move.owner;
    }
  }
  return true;
}

static void load(pm_walker *run, pm_origin origin, pm_context *poll) {
  const worm w = worm_of(run);
  for (int32_t i = 0; i < w.choices->n; i++, pm_tick(poll, 4 * w.choices->work)) {
    const int32_t j = pm_label(origin.column_of, i);
    w.owner[j] = pm_rotor_at(w.choices, i, j, pm_next(&run->random));
  }
}

static void start(pm_walker *run, pm_context *poll) {
  const worm w = worm_of(run);
  if (!grow_matching(&w, poll)) load(run, ((const tables *)run->chain->self)->fallback, poll);
}

/* Moves the free row on for at most `most` steps, and logs them. Returns their number. */
static inline int32_t crawl(const worm *w, pm_rotor *free_row, int32_t most) {
  const pm_choices *const c = w->choices;
  const pm_arc *const arcs = c->arc;
  const int32_t shift = c->shift;
  pm_rotor *const owner = w->owner, row = *free_row;
  eviction *const log = w->log;
  pm_random random = w->run->random;
  int32_t steps = 0;
  do {
    const uint64_t bits = pm_next(&random);
    const pm_rotor mover = pm_turn(row, bits);
    const int32_t column = pm_chosen(c, arcs, shift, mover, bits);
    row = owner[column];
    owner[column] = mover;
    log[steps++] = (eviction){column, row};
  } while (row >= 0 && steps < most);
  w->run->random = random;
  w->run->steps += steps;
  *free_row = row;
  return steps;
}

static void undo(const eviction *log, int32_t steps, eviction first, pm_rotor *owner) {
  while (steps-- > 0) owner[log[steps].column] = log[steps].owner;
  owner[first.column] = first.owner;
}

static void run_worm(const worm *w, int64_t cap, pm_context *poll) {
  const int32_t n = w->choices->n, size = log_size(n), column = pm_below(&w->run->random, n);
  const eviction first = {column, w->owner[column]};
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
  w->run->lost += (double)steps;
}

static void short_worms(pm_walker *run, int64_t cap, pm_context *poll) {
  const worm w = worm_of(run);
  for (int64_t k = w.choices->n / cap / 2; k > 0; k--) run_worm(&w, cap, poll);
}

static void long_worms(pm_walker *run, int32_t count, pm_context *poll) {
  const worm w = worm_of(run);
  for (; count > 0; count--) run_worm(&w, pm_longest_cap(w.choices->n), poll);
}

static void count_unlike(const void *self, void *first, void *second, int32_t *count) {
  const pm_rotor *const a = first, *const b = second;
  for (int32_t j = 0, n = ((const tables *)self)->choices->n; j < n; j++)
    count[j] += pm_row_of(a[j]) != pm_row_of(b[j]);
}

static int32_t list_pairs(const void *self, void *state, pm_pair *out) {
  const pm_rotor *const owner = state;
  const int32_t n = ((const tables *)self)->choices->n;
  for (int32_t j = 0; j < n; j++) out[j] = (pm_pair){pm_row_of(owner[j]), j};
  return n;
}

pm_status pm_worm_chain(pm_context *ctx, const pm_choices *choices, pm_chain *out) {
  const pm_graph *const g = &choices->scaling->graph;
  const size_t state = (size_t)g->n * sizeof(pm_rotor);
  pm_matching fallback = {0};
  tables *self;
  if (g->form != PM_BAND) PM_TRY(pm_match(ctx, g, &fallback));
  PM_NEW(ctx, self, 1);
  *self = (tables){choices, {.column_of = fallback.column_of}};
  *out = (pm_chain){.self = self,
                    .n = g->n,
                    .watched = g->n,
                    .most_long_worms = INT32_MAX,
                    .state_bytes = state,
                    .scratch_bytes = state + (size_t)log_size(g->n) * sizeof(eviction),
                    .step_work = 2 * choices->work, /* a step waits for the last */
                    .start = start,
                    .load = load,
                    .short_worms = short_worms,
                    .long_worms = long_worms,
                    .count_unlike = count_unlike,
                    .list_pairs = list_pairs};
  return PM_OK;
}
