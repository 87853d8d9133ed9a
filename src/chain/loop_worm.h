/* A Markov chain on the assignments that obey a rule on loops, by the moves of loop/walk.h. A round
 * has some short worms, a local move for each place, and long worms.
 *
 * No bound on its mixing is known, and where few pairs are allowed it can be very slow. So each run
 * of the pilot starts from an assignment that loop/repair.h has found afresh. If the search cannot
 * find so many, the runs' agreement means little, and the chain is flagged. */
#ifndef PM_LOOP_WORM_H
#define PM_LOOP_WORM_H

#include "chain/chain.h"
#include "loop/rules.h"

pm_status pm_loop_chain(pm_context *ctx, const pm_loops *loops, pm_chain *out);

#endif
