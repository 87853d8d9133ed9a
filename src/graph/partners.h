/* Writing a draw of a block that is an assignment graph. The driver puts each row's in order. */
#ifndef PM_PARTNERS_H
#define PM_PARTNERS_H

#include "base/sampler.h"
#include "graph/assignment.h"

/* `filled` counts each row's partners so far, from 0. */
static inline void pm_add_partner(const pm_assignment *a, const pm_batch *batch, int32_t lane,
                                  int32_t *filled, int32_t row, int32_t column) {
  pm_place(batch, lane, a->one_pool ? row : a->place[row] + filled[row]++, column);
}

#endif
