/* The odds that a vertex takes a partner who is on offer, by the number of places that it has left.
 *
 * Let e(k) be the weight with which the other side gives the vertex k partners, `alone` the weight
 * of an empty place, and `limit` the most places that may stay empty. The weight G(c) of all the
 * ways to deal with c places is the sum of e(k) alone^(c - k), over the k from c - limit to c. With
 * c places left, the odds are G(c - 1) / G(c).
 *
 * Without a limit, each G follows from the last. With one, G is a sum over a sliding window. To
 * subtract the term that leaves would lose all precision, so the terms are cut into runs as long as
 * the window. A window is then the end of one run plus the beginning of the next, and both are
 * running sums. Either way the cost is linear in the places. */
#ifndef PM_PLACE_ODDS_H
#define PM_PLACE_ODDS_H

#include "base/wide.h"

/* One step where there is no limit. On entry `full` is e(c - 1) / G(c - 1), which is 1 for c = 1,
 * and `ratio` is e(c) / e(c - 1). This sets `full` to e(c) / G(c), the chance that c places are all
 * filled, and returns G(c - 1) / G(c). */
static inline double pm_add_place(double alone, double ratio, double *full) {
  const double odds = 1 / (alone + ratio * *full);
  *full *= ratio * odds;
  return odds;
}

/* Sets odds[c] for c from 1 to `places`, where ratio[c] is e(c) / e(c - 1). They are INFINITY where
 * G(c) is 0. `scratch` has room for places + 1 numbers. */
void pm_place_odds(const double *ratio, int32_t places, double alone, int32_t limit,
                   pm_wide *scratch, double *odds);

#endif
