/* The one place where threads start. */
#ifndef PM_THREADS_H
#define PM_THREADS_H

#include "base/context.h"

/* `worker` is below the number of threads. `poll` is the context, or NULL inside a parallel region.
 */
typedef void (*pm_task)(void *data, int64_t index, int32_t worker, pm_context *poll);

/* Call it when the library is loaded. GNU OpenMP hangs in a forked child if any code in the parent
 * has used it, whether this library was loaded before the fork or after. */
void pm_threads_init(void);
/* The threads that this build and this process can give, of those asked for. */
int32_t pm_threads_usable(int32_t asked);

/* Runs tasks 0, ..., count - 1 in short rounds on at most ctx->threads `threads`, polling between
 * them. `seconds` remembers how long a task takes (0 if unknown). It decides the schedule only,
 * never a result. */
void pm_run_tasks(pm_context *ctx, int32_t threads, int64_t count, pm_task task, void *data,
                  double *seconds);

#endif
