/* Belief propagation on an assignment graph. */
#ifndef PM_BELIEFS_H
#define PM_BELIEFS_H

#include "graph/balance.h"

/* With G(k) the weight of filling k places from some options, ratio[k - 1] is G(k) / G(k - 1). This
 * adds an option. `to` may be `from`. */
static inline void pm_add_option(const double *from, double *to, int32_t places, double odds) {
  for (int32_t k = places - 1; k > 0; k--)
    to[k] = from[k - 1] > 0 ? (from[k] + odds) / (1 + odds / from[k - 1]) : 0;
  to[0] = from[0] + odds;
}

/* In a new array: the odds with which each edge's row (or else its column) would take it, if its
 * other end were free. On a tree they tend to the truth, and on a dense graph to the scaled
 * weights. */
pm_status pm_find_bids(pm_context *ctx, const pm_balance *b, bool of_rows, double **out);

#endif
