/* Exact answers for an assignment graph in which many vertices are alike, by the recursion of
 * Miller and Harrison for binary matrices with given margins (Annals of Statistics 2013). Theirs is
 * the case of one class, as defined below; the extension to several classes, weights and empty
 * places is our own. This file lists the states, and exact/margin_sums.h sums over them.
 *
 * The vertices of one side are the choosers, and those of the other are the receivers. In each
 * turn, one chooser picks all its partners. Receivers form a class if they have the same weight
 * with every chooser to come, the same weight alone, and the same limit on their empty places.
 * Exchanging two of them changes the weight of no completion, so a state need only list the places
 * that the receivers have left, in falling order within each class. The receivers of a class that
 * have equally many places left form a bin. A move says how many the turn takes from each bin, and
 * stands for every way to pick that many.
 *
 * A place is counted as empty as soon as too few choosers are left to fill it, which merges more
 * states. A receiver with a least load must remember how many are empty, so it keeps them all until
 * its last chooser.
 *
 * A move costs O(receivers). A class of n receivers with at most b places each has at most
 * choose(n + b, b) lists, and a layer has at most the product of those numbers. So the cost is
 * polynomial when the classes and the places are bounded, and exponential when no receivers are
 * alike. */
#ifndef PM_MARGINS_H
#define PM_MARGINS_H

#include "exact/margin_plan.h"

/* The `size` receivers of a bin are consecutive. A turn takes the last `taken` of them. */
typedef struct {
  int32_t from, size;
  int32_t least, most, taken;
  int32_t spilled; /* the places that each gives up in this turn: all empty, or all but one */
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
