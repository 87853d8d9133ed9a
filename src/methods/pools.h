/* What the methods build for a block that is a pool (graph/pool.h). */
#ifndef PM_METHODS_POOLS_H
#define PM_METHODS_POOLS_H

#include "methods/block_plan.h"

/* Sets plan->pool_scaling. */
pm_status pm_need_pool_scaling(pm_context *ctx, pm_block_plan *plan);

/* These set plan->sampler. */
pm_status pm_build_pool_lookahead(pm_context *ctx, pm_block_plan *plan);
pm_status pm_build_pool_anneal(pm_context *ctx, pm_block_plan *plan, double steps);
pm_status pm_build_pool_rejection(pm_context *ctx, pm_block_plan *plan, pm_trying trying);

#endif
