#include "chain/loop_worm.h"

#include <string.h>

#include "loop/repair.h"

enum { STARTS = 8 };
/* The work that the search for each start may take. */
static const double START_WORK = 2e8;

typedef struct {
  pm_slots slots;
  int32_t *start[STARTS];
} tables;

static pm_walk walk_of(pm_walker *run, pm_context *poll) {
  const pm_slots *const slots = &((const tables *)run->chain->self)->slots;
  return (pm_walk){slots,        run->state, run->scratch,
                   &run->random, poll,       .leniency = slots->leniency};
}

static void load(pm_walker *run, pm_origin origin, pm_context *poll) {
  pm_walk w = walk_of(run, poll);
  pm_load_walk(&w, origin.column_of);
}

static void start(pm_walker *run, pm_context *poll) {
  const tables *const t = run->chain->self;
  const int32_t k = run->number > 0 ? (run->number - 1) % STARTS : pm_below(&run->random, STARTS);
  load(run, (pm_origin){.column_of = t->start[k]}, poll);
}

static void short_worms(pm_walker *run, int64_t cap, pm_context *poll) {
  pm_walk w = walk_of(run, poll);
  for (int64_t k = run->chain->n / cap / 2; k > 0; k--) pm_run_worm(&w, cap);
  run->steps += w.steps;
}

static void local_moves(pm_walker *run, pm_context *poll) {
  pm_walk w = walk_of(run, poll);
  for (int32_t k = 0; k < run->chain->n; k++) pm_move_locally(&w);
  run->steps += w.steps;
}

static void long_worms(pm_walker *run, int32_t count, pm_context *poll) {
  const int64_t cap = pm_longest_cap(run->chain->n);
  pm_walk w = walk_of(run, poll);
  for (; count > 0; count--)
    if (pm_run_worm(&w, cap)) run->lost += (double)cap;
  run->steps += w.steps;
}

/* The partners that a row has in the first state and not in the second. */
static int32_t count_lost(const pm_slots *t, int32_t row, const int32_t *a, const int32_t *b) {
  int32_t lost = 0;
  for (int32_t s = t->first[row]; s < t->first[row + 1]; s++) {
    bool kept = a[s] == PM_NO_PARTNER;
    for (int32_t r = t->first[row]; r < t->first[row + 1] && !kept; r++)
      kept = b[r] != PM_NO_PARTNER && t->person[b[r]] == t->person[a[s]];
    lost += !kept;
  }
  return lost;
}

static void count_unlike(const void *self, void *a, void *b, int32_t *count) {
  const pm_slots *const t = &((const tables *)self)->slots;
  for (int32_t i = 0; i < t->loops->people; i++)
    count[i] += pm_max(count_lost(t, i, a, b), t->optional_rows ? count_lost(t, i, b, a) : 0);
}

static int32_t list_pairs(const void *self, void *state, pm_pair *out) {
  const pm_slots *const t = &((const tables *)self)->slots;
  const int32_t *const joined = state;
  int32_t count = 0;
  for (int32_t s = 0; s < t->row_slots; s++)
    if (joined[s] != PM_NO_PARTNER) out[count++] = (pm_pair){t->person[s], t->person[joined[s]]};
  return count;
}

pm_status pm_loop_chain(pm_context *ctx, const pm_loops *loops, pm_chain *out) {
  const int32_t places = pm_slot_count(&loops->table);
  bool found = true;
  tables *t;
  PM_NEW(ctx, t, 1);
  PM_TRY(pm_make_slots(ctx, loops, &t->slots));
  for (int32_t k = 0; k < STARTS; k++) {
    const pm_repair how = {pm_stream(1, (uint64_t)k), true, START_WORK};
    PM_NEW(ctx, t->start[k], places);
    memcpy(t->start[k], k == 0 ? loops->table.example : t->start[k - 1],
           (size_t)places * sizeof(int32_t));
    if (found) PM_TRY(pm_repair_filling(ctx, &t->slots, how, t->start[k], &found));
  }
  const size_t state = (size_t)t->slots.slots * sizeof(int32_t);
  *out = (pm_chain){.self = t,
                    .n = pm_max(t->slots.row_slots, 1),
                    .watched = loops->people,
                    .most_long_worms = INT32_MAX,
                    .starts_alike = !found,
                    .state_bytes = state,
                    .scratch_bytes = 2 * state,
                    .step_work = t->slots.step_work,
                    .start = start,
                    .load = load,
                    .short_worms = short_worms,
                    .open_worms = local_moves,
                    .long_worms = long_worms,
                    .count_unlike = count_unlike,
                    .list_pairs = list_pairs};
  return PM_OK;
}
