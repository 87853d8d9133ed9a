/* One row of the refresh in estimate/lookahead.h, written once for doubles and for vector lanes.
 *
 * Before it includes this, a file defines the type `refresh_real` of the entries, the type
 * `refresh_value` of what differs from draw to draw, and MAGNITUDE() of such a value. */
#ifndef PM_REFRESH_H
#define PM_REFRESH_H

#include "base/vector.h"

/* These keep every number in range, in a draw that has stranded a row or a column too. */
#define LEAST_TOTAL ((refresh_real)1e-3)
#define LEAST_OFFER ((refresh_real)1e-4)

/* `column`, `entry` (positive), `message` and the spare `x` are along the row. `is_free` (1 or 0)
 * and `to_come` are by column. */
PM_KERNEL void refresh_row(int32_t degree, const int32_t *restrict column,
                           const refresh_real *restrict entry, refresh_real cavity,
                           const refresh_value *restrict is_free, refresh_value *restrict message,
                           refresh_value *restrict to_come, refresh_value *restrict x) {
  refresh_value total = (refresh_value){0} + LEAST_TOTAL;
  for (int32_t k = 0; k < degree; k++) {
    const refresh_value others = MAGNITUDE(to_come[column[k]] - cavity * message[k]);
    total += x[k] = is_free[column[k]] * entry[k] / (others + LEAST_OFFER * entry[k]);
  }
  for (int32_t k = 0; k < degree; k++) {
    const refresh_value fresh = entry[k] / (total - cavity * x[k]);
    to_come[column[k]] += fresh - message[k];
    message[k] = fresh;
  }
}

#endif
