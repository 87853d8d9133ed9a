/* The states of an assignment graph whose ties are many, as in a table with given margins.
 *
 * The vertices of one side take turns, and those of the other are receivers. Receivers that the
 * turns to come cannot tell apart form a class, and a state lists the places that each has left, in
 * falling order within its class. With one class this is the recursion of Miller and Harrison
 * (2013). */
#ifndef PM_MARGINS_H
#define PM_MARGINS_H

#include "exact/margin_plan.h"

/* The `size` receivers of a bin are consecutive. A turn takes the last `taken` of them. */
typedef struct {
  int32_t from, size;
  int32_t least, most, taken;
  bool spills; /* there are too few turns to come, so one that is not taken leaves a place empty */
} pm_margin_bin;

/* Sets *out, or NULL if listing the states would take more than `limit` work. */
pm_status pm_find_margins(pm_context *ctx, const pm_assignment *a, double limit,
                          const pm_margins **out);

/* Receivers that share a bin before the first turn are of one kind. This says whether a receiver
 * is the first of its kind. */
static inline bool pm_starts_kind(const pm_margins *m, int32_t receiver) {
  return m->split[receiver] >= 0 || m->layer->key[receiver] != m->layer->key[receiver - 1];
}

/* Lists the bins from which the turn may take, with `taken` at its least. Returns their number. */
int32_t pm_list_bins(const pm_margins *m, int32_t turn, const pm_places *key, pm_margin_bin *bin);
/* Sets the number taken from each bin, and returns the sum. */
int32_t pm_read_choice(uint64_t code, pm_margin_bin *bin, int32_t bins);
/* Changes `key` to the next state. `tag`, if not NULL, is rearranged with it. */
void pm_make_choice(const pm_margins *m, int32_t turn, const pm_margin_bin *bin, int32_t bins,
                    pm_places *key, int32_t *tag);

#endif
