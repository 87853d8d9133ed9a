/* What the methods build for a block that is under a rule on loops (loop/rules.h). With optional
 * places there is neither an estimate nor rejection, and only the chain serves. */
#ifndef PM_METHODS_LOOPS_H
#define PM_METHODS_LOOPS_H

#include "methods/block_plan.h"

/* These set plan->sampler. */
pm_status pm_build_loop_lookahead(pm_context *ctx, pm_block_plan *plan);
pm_status pm_build_loop_rejection(pm_context *ctx, pm_block_plan *plan, pm_trying trying);

/* The weight of one valid assignment, and the upper bound of the table without its rule. */
pm_status pm_bound_loop_block(pm_context *ctx, const pm_block_plan *plan, pm_bounds *out);

#endif
