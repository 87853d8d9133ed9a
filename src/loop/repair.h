/* A local search for a valid assignment (loop/rules.h), from one that ignores the rule.
 *
 * Mutual pairs are worn away by the worms of loop/walk.h, which now may end anywhere and seldom add
 * one. For one loop, any two people in different loops exchange their partners if they may, which
 * joins the two loops (Karp's patching, SIAM Journal on Computing 1979); a worm then shakes up what
 * is left. Where most pairs are allowed either takes about linear time. A failure proves nothing.
 */
#ifndef PM_LOOP_REPAIR_H
#define PM_LOOP_REPAIR_H

#include "loop/walk.h"

typedef struct {
  pm_random random;
  bool shuffle; /* first wander without the rule, so that the result owes little to the start */
  double work;  /* that it may take, beyond what is usual for the size */
} pm_repair;

/* Changes `filling` only if it sets `found`. */
pm_status pm_repair_filling(pm_context *ctx, const pm_slots *slots, pm_repair how, int32_t *filling,
                            bool *found);

#endif
