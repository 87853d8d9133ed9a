#include "chain/pool_worm.h"

#include <string.h>

#include "pool/best.h"
#include "pool/pairing.h"

/* The random starts. The pilot's other runs start from the best pairing, if finding that takes no
 * more than this work: in any case, and for each pair. */
enum { STARTS = 6 };
static const double BEST_WORK = 2e8, BEST_WORK_A_PAIR = 300;
/* The cap of an open worm or a shift, over the people. */
enum { OPEN_CAP = 8 };
enum { UNSAVED = -2 };

typedef struct {
  const pm_pool_scaling *b;
  int32_t n;
  int32_t shifts; /* in a row, so that a round has about n */
  const int32_t *start[STARTS], *best;
} tables;

typedef struct {
  const pm_pool_scaling *b;
  pm_walker *run;
  int32_t *partner;
  int32_t *saved, *changed, count; /* for undoing a worm: the old partners, and whose they are */
} worm;

static worm worm_of(pm_walker *run) {
  const tables *const t = run->chain->self;
  return (worm){t->b, run, run->state, run->scratch, (int32_t *)run->scratch + t->n, 0};
}

static void set_partner(worm *w, int32_t v, int32_t partner) {
  if (w->saved[v] == UNSAVED) w->saved[w->changed[w->count++] = v] = w->partner[v];
  w->partner[v] = partner;
}

static bool finish(worm *w, bool keep) {
  while (w->count > 0) {
    const int32_t v = w->changed[--w->count];
    if (!keep) w->partner[v] = w->saved[v];
    w->saved[v] = UNSAVED;
  }
  return keep;
}

/* Returns the new head, or PM_ALONE if `taken` had no partner. */
static int32_t take(worm *w, int32_t head, int32_t taken) {
  const int32_t old = w->partner[taken];
  set_partner(w, head, taken);
  set_partner(w, taken, head);
  if (old != PM_ALONE) set_partner(w, old, PM_ALONE);
  return old;
}

static int32_t pick(worm *w, int32_t head, pm_context *poll) {
  w->run->steps++;
  pm_tick(poll, w->run->chain->step_work);
  return pm_pick_partner(w->b, head, &w->run->random);
}

/* Returns whether it passed the cap. */
static bool closed_worm(worm *w, int64_t cap, pm_context *poll) {
  const int32_t tail = pm_below(&w->run->random, w->run->chain->n);
  int32_t head = w->partner[tail];
  w->run->steps++;
  if (head == PM_ALONE) return false;
  set_partner(w, tail, PM_ALONE);
  set_partner(w, head, PM_ALONE);
  for (int64_t steps = 0; steps < cap; steps++) {
    const int32_t taken = pick(w, head, poll);
    if (taken == PM_ALONE || (head = take(w, head, taken)) != PM_ALONE) continue;
    finish(w, taken == tail);
    return false;
  }
  return !finish(w, false);
}

static void open_worm(worm *w, int32_t head, int64_t cap, pm_context *poll) {
  const pm_pool_scaling *const b = w->b;
  const int32_t left = w->partner[head];
  if (left != PM_ALONE) {
    if (pm_uniform(&w->run->random) >= b->alone[left]) return;
    set_partner(w, head, PM_ALONE);
    set_partner(w, left, PM_ALONE);
  }
  for (int64_t steps = 0; steps < cap && head != PM_ALONE; steps++) {
    const bool stays =
        pm_uniform(&w->run->random) * (b->alone[head] + b->reach[head]) < b->alone[head];
    const int32_t taken = stays ? PM_ALONE : pick(w, head, poll);
    head = stays ? PM_ALONE : taken == PM_ALONE ? head : take(w, head, taken);
  }
  finish(w, head == PM_ALONE);
}

/* Returns who is alone afterwards, in place of `from`. */
static int32_t shift(worm *w, int32_t from, int64_t cap, pm_context *poll) {
  const pm_pool_scaling *const b = w->b;
  int32_t head = from;
  for (int64_t steps = 0; steps < cap; steps++) {
    const int32_t taken = pick(w, head, poll);
    if (taken == PM_ALONE || (head = take(w, head, taken)) == PM_ALONE) break;
    if (b->alone[head] == 0) continue;
    const double gain = b->alone[head] / b->reach[head], loss = b->alone[from] / b->reach[from];
    return finish(w, pm_uniform(&w->run->random) * loss < gain) ? head : from;
  }
  finish(w, false);
  return from;
}

static void short_worms(pm_walker *run, int64_t cap, pm_context *poll) {
  worm w = worm_of(run);
  for (int64_t k = run->chain->n / cap / 2; k > 0; k--) closed_worm(&w, cap, poll);
}

static void long_worms(pm_walker *run, int32_t count, pm_context *poll) {
  const int64_t cap = pm_longest_cap(run->chain->n);
  for (worm w = worm_of(run); count > 0; count--)
    if (closed_worm(&w, cap, poll)) run->lost += (double)cap;
}

static void open_worms(pm_walker *run, pm_context *poll) {
  const tables *const t = run->chain->self;
  const int64_t cap = OPEN_CAP * (t->n + INT64_C(100));
  worm w = worm_of(run);
  for (int32_t k = 0; k < t->n; k++, run->steps++) {
    int32_t v = pm_below(&run->random, t->n);
    if (pm_below(&run->random, 2) == 0) open_worm(&w, v, cap, poll);
    else
      for (int32_t left = w.partner[v] == PM_ALONE ? t->shifts : 0; left > 0; left--)
        v = shift(&w, v, cap, poll);
  }
}

/* An origin lacks the ghost, whose partner it has as alone. */
static void load(pm_walker *run, pm_origin origin, pm_context *poll) {
  const worm w = worm_of(run);
  const int32_t n = run->chain->n, real = n - w.b->pool->ghost;
  for (int32_t v = 0; v < n; v++) w.saved[v] = UNSAVED;
  for (int32_t v = 0; v < real; v++) {
    w.partner[v] = origin.column_of[v];
    if (real < n && (w.partner[v] == PM_ALONE || w.partner[v] == real))
      w.partner[v] = real, w.partner[real] = v;
  }
  pm_tick(poll, 2.0 * n);
}

static void start(pm_walker *run, pm_context *poll) {
  const tables *const t = run->chain->self;
  const int32_t k = run->number > 0 ? run->number - 1 : pm_below(&run->random, STARTS);
  const int32_t *const partner = k >= STARTS && t->best != NULL ? t->best : t->start[k % STARTS];
  load(run, (pm_origin){.column_of = partner}, poll);
}

static void count_unlike(const void *self, void *first, void *second, int32_t *count) {
  const tables *const t = self;
  const int32_t *const a = first, *const b = second;
  for (int32_t v = 0; v < t->n; v++) count[v] += a[v] != b[v];
  for (int32_t v = 0; t->best != NULL && v < t->n; v++)
    count[t->n + v] += (a[v] == t->best[v]) != (b[v] == t->best[v]);
}

static int32_t list_pairs(const void *self, void *state, pm_pair *out) {
  const int32_t *const partner = state;
  int32_t count = 0;
  for (int32_t v = 0; v < ((const tables *)self)->n; v++)
    if (partner[v] > v) out[count++] = (pm_pair){v, partner[v]};
  return count;
}

static pm_status find_starts(pm_context *ctx, const pm_pool *pool, tables *t) {
  for (int32_t k = 0; k < STARTS; k++) {
    pm_pairing found;
    PM_TRY(pm_find_pairing(ctx, pool, pm_stream(1, (uint64_t)k), &found));
    pm_free(ctx, found.circle);
    t->start[k] = found.partner;
  }
  if (!pool->listed || (pool->bars != NULL && pm_has_one_alone_weight(pool))) return PM_OK;
  return pm_best_pairing(ctx, pool, BEST_WORK + BEST_WORK_A_PAIR * pool->pairs, &t->best);
}

pm_status pm_pool_chain(pm_context *ctx, const pm_pool_scaling *b, pm_chain *out) {
  const int32_t n = pm_people(b->pool);
  const size_t state = (size_t)n * sizeof(int32_t);
  double alone = 0, optional = 0;
  tables *t;
  PM_NEW(ctx, t, 1);
  for (int32_t v = 0; v < n; v++) alone += b->alone[v], optional += b->alone[v] > 0;
  *t = (tables){b, n, .shifts = (int32_t)ceil(optional / fmax(alone, 1))};
  PM_TRY(find_starts(ctx, b->pool, t));
  *out = (pm_chain){.self = t,
                    .n = n,
                    .watched = t->best == NULL ? n : 2 * n,
                    .most_long_worms = INT32_MAX,
                    .state_bytes = state,
                    .scratch_bytes = 2 * state,
                    .step_work = b->work + 5,
                    .start = start,
                    .load = load,
                    .short_worms = short_worms,
                    .open_worms = optional > 0 ? open_worms : NULL,
                    .long_worms = long_worms,
                    .count_unlike = count_unlike,
                    .list_pairs = list_pairs};
  return PM_OK;
}
