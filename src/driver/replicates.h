/* Draws that resample data, and so need no plan: each gives some numbers, and not a matching. As
 * in driver/batch.h, draw number k has the stream (key, k), whatever the threads or machines. */
#ifndef PM_REPLICATES_H
#define PM_REPLICATES_H

#include "base/replicator.h"

/* Fills `out` with the numbers of one draw after another. `seconds` is as in pm_run_tasks(). */
pm_status pm_replicate(pm_context *ctx, const pm_replicator *r, uint64_t key, int64_t first,
                       int32_t count, double *seconds, double *out);

#endif
