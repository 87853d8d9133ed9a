/* The states of an assignment graph whose ties are many, as in a table with given margins.
 *
 * The vertices of one side take turns, and those of the other are slots. Slots that the turns to
 * come cannot tell apart form a class, and a state lists the places that each has left, in falling
 * order within its class. With one class this is the recursion of Miller and Harrison (2013). */
#ifndef PM_MARGINS_H
#define PM_MARGINS_H

#include "exact/margin_plan.h"

/* Slots of one class with as many places left. A turn takes the last `taken` of them. */
typedef struct {
  int32_t from, size;
  int32_t least, most, taken;
  bool spills; /* there are too few turns to come, so one that is not taken leaves a place empty */
} pm_slot_run;

/* Sets *out, or NULL if listing the states would take more than `limit` work. */
pm_status pm_find_margins(pm_context *ctx, const pm_assignment *a, double limit,
                          const pm_margins **out);

/* Whether the slot differs from the one before it, at the start. */
static inline bool pm_starts_kind(const pm_margins *m, int32_t slot) {
  return m->split[slot] >= 0 || m->layer->key[slot] != m->layer->key[slot - 1];
}

/* Returns the number of runs, which each take their least as yet. */
int32_t pm_list_runs(const pm_margins *m, int32_t turn, const pm_places *key, pm_slot_run *run);
/* Sets what the runs take, and returns the sum. */
int32_t pm_read_choice(uint64_t code, pm_slot_run *run, int32_t runs);
/* Changes `key` to the next state. `tag`, if not NULL, is rearranged with it. */
void pm_make_choice(const pm_margins *m, int32_t turn, const pm_slot_run *run, int32_t runs,
                    pm_places *key, int32_t *tag);

#endif
