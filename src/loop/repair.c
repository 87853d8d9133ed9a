#include "loop/repair.h"

#include "base/sets.h"

/* In steps for each slot: a worm's cap, a shuffle, and a usual repair. */
static const double CAP = 4, SHUFFLE = 4, USUAL = 50;
/* The exchanges that are tried for each path, between two worms. */
enum { EXCHANGES = 4 };
/* Worms take turns with a leniency that falls from the chain's own by this many halvings, and back.
 */
enum { LENIENCIES = 8, STEPS_A_LENIENCY = 8 };

/* Returns the number of loops that are left. */
static int32_t join_loops(pm_walk *w, int32_t *parent) {
  const pm_loops *const l = w->slots->loops;
  int32_t loops = l->paths;
  for (int32_t i = 0; i < l->people; i++) parent[i] = i;
  for (int32_t k = 0; k < l->paths; k++)
    loops -= pm_join_sets(parent, l->open[k], pm_next_path(w, l->open[k]));
  for (int64_t k = 0; k < (int64_t)EXCHANGES * l->paths && loops > 1; k++) {
    const int32_t row = l->open[k % l->paths], other = l->open[pm_below(w->random, l->paths)];
    if (pm_set_of(parent, row) != pm_set_of(parent, other) && pm_try_exchange(w, row, other))
      loops -= pm_join_sets(parent, row, other);
  }
  w->steps += l->paths;
  pm_tick(w->poll, w->slots->step_work * l->paths);
  return loops;
}

pm_status pm_repair_filling(pm_context *ctx, const pm_slots *slots, pm_repair how, int32_t *filling,
                            bool *found) {
  const uint64_t mark = pm_mark(ctx);
  const double size = slots->slots + 100.0;
  pm_walk w = {.slots = slots, .random = &how.random, .poll = ctx, .leniency = 1, .lax = true};
  int32_t *parent;
  PM_NEW(ctx, w.joined, slots->slots);
  PM_NEW(ctx, w.scratch, 2.0 * slots->slots);
  PM_NEW(ctx, parent, slots->loops->people);
  pm_load_walk(&w, filling);
  while (how.shuffle && w.steps < SHUFFLE * size) pm_run_worm(&w, (int64_t)(CAP * size));
  for (const double end = w.steps + USUAL * size + how.work / slots->step_work;;) {
    *found = slots->loops->one_loop ? join_loops(&w, parent) <= 1 : w.mutual == 0;
    if (*found || w.steps > end) break;
    w.leniency =
        ldexp(slots->leniency, -(int)fmod(w.steps / (STEPS_A_LENIENCY * size), LENIENCIES));
    pm_run_worm(&w, (int64_t)(CAP * size));
  }
  if (*found) pm_read_walk(&w, filling);
  pm_release(ctx, mark);
  return PM_OK;
}
