/* Writing a draw of a block that is under a rule on loops. */
#ifndef PM_LOOP_WRITE_H
#define PM_LOOP_WRITE_H

#include "base/sampler.h"
#include "loop/rules.h"

static inline void pm_place_filling(const pm_loops *l, const int32_t *filling,
                                    const pm_batch *batch, int32_t lane) {
  const pm_table *const t = &l->table;
  for (int32_t i = 0; batch->matching != NULL && i < l->people; i++)
    for (int32_t k = 0; k < t->sides.takes[i] && filling[t->slot[i] + k] != PM_NO_PARTNER; k++)
      pm_place(batch, lane, t->sides.place[i] + k, filling[t->slot[i] + k]);
}

#endif
