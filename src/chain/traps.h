/* A search for traps: modes of the law that a chain neither enters nor leaves. The method is ours.
 *
 * Chains that all start in one mode agree with each other, so their agreement proves nothing. This
 * check makes a start that differs from theirs where it matters.
 *
 * 1. One run is watched: its state is looked at every so many rounds. A pair (row, column) is
 *    frozen if it was in every such state, or in none. An island is a set of rows and columns that
 *    the pairs which changed connect.
 * 2. The scaling of the weights (graph/scaling.h, graph/balance.h) gives each pair a rough chance.
 *    A frozen pair is a suspect if its chance of being the other way is 0.1 or more. So is the
 *    likeliest frozen pair out of an island, if together those pairs have such a chance: a mode may
 *    be spread over many light edges.
 * 3. Each suspect is flipped along the most plausible cycle through it (chain/residual.h). Cycles
 *    that share no vertex are flipped together, which gives a contrary start.
 * 4. The chain is run from there, and every suspect must flip back in about the time of a burn-in.
 *
 * The scaling alone would raise false alarms, since it overrates long cycles. Step 4 is the
 * evidence. In a stationary chain, the chance of a set of states times the rate of leaving it is
 * the rate of entering it. So a set that is left at once, and was never entered, is rare; while one
 * that is not left may hold any share of the law.
 *
 * This is a diagnostic and no proof. It takes the contrary start as typical of its mode, and needs
 * the scaling to show that mode. Its cost is the looks of step 1, a search for each cycle, and up
 * to 48 looks for each of at most six contrary starts. */
#ifndef PM_TRAPS_H
#define PM_TRAPS_H

#include "chain/residual.h"

typedef struct {
  int64_t rounds;     /* between looks at a run */
  int32_t looks;      /* at the run that is watched, at most */
  double search_work; /* for all cycles */
} pm_trap_check;

/* `watched` is a run that has forgotten its start. The state of `probe` is overwritten. */
pm_status pm_find_trap(pm_context *ctx, const pm_guide *guide, pm_trap_check check,
                       pm_walker *watched, pm_walker *probe, bool *found);

#endif
