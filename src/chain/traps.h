/* A search for traps: modes of the law that a chain neither enters nor leaves. The method is ours.
 *
 * Chains that all start in one mode agree with each other, so their agreement proves nothing. This
 * check makes a start that differs from theirs where it matters.
 *
 * 1. One run is watched. A pair is frozen if it was in every state of the run, or in none. The
 *    pairs that changed join the rows and columns into islands.
 * 2. A frozen pair is a suspect if the scaled weights give it a middling chance of being the other
 *    way. So is the likeliest frozen pair out of an island, if together those pairs have such a
 *    chance: a mode may be spread over many light edges.
 * 3. Each suspect is flipped along the most plausible cycle through it (chain/residual.h). Cycles
 *    that share no vertex are flipped together, which gives a contrary start.
 * 4. The chain is run from there, and every suspect must soon flip back.
 *
 * The scaled weights alone would raise false alarms, since they overrate long cycles. Step 4 is the
 * evidence. The chain is reversible, so the chance of a set of states times the rate of leaving it
 * is the rate of entering it. States that are left at once, and were never entered, are therefore
 * rare. States that are not left may hold any share of the law.
 *
 * The check takes about as many sweeps as a round of the pilot, and bounded work for its searches.
 * It proves no absence of traps: it needs the scaled weights to show the other mode. */
#ifndef PM_TRAPS_H
#define PM_TRAPS_H

#include "chain/residual.h"

typedef struct {
  int64_t sweeps;     /* between looks at a run */
  int32_t looks;      /* at the run that is watched, at most */
  double search_work; /* for all cycles */
} pm_trap_check;

/* `watched` is a run that has forgotten its start. The state of `probe` is overwritten. */
pm_status pm_find_trap(pm_context *ctx, const pm_guide *guide, pm_trap_check check,
                       pm_walker *watched, pm_walker *probe, bool *found);

#endif
