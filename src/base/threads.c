#include "base/threads.h"

#include "base/bits.h"

#ifdef _OPENMP
#include <omp.h>
#include <unistd.h>

static int64_t loading_process;

void pm_threads_init(void) { loading_process = getpid(); }

int32_t pm_threads_usable(int32_t asked) {
  if (getpid() != loading_process) return 1;
  return pm_max(1, pm_min(asked, pm_min(omp_get_thread_limit(), omp_get_num_procs())));
}

/* Runs the tasks that fit in about 50 ms, from `first` on, and returns their number. A task
 * too long to go without polling runs alone, outside any parallel region. */
static int64_t run_round(pm_context *ctx, int32_t threads, int64_t first, int64_t left,
                         pm_task task, void *data, double *seconds) {
  const double start = omp_get_wtime();
  if (threads == 1 || left == 1 || *seconds <= 0 || *seconds > 0.5) {
    task(data, first, 0, ctx);
    *seconds = omp_get_wtime() - start + 1e-7;
    return 1;
  }
  const int64_t size = pm_min64(left, threads * (1 + (int64_t)(0.05 / *seconds)));
#pragma omp parallel for num_threads(threads) schedule(dynamic, 1 + size / 64 / threads)
  for (int64_t k = 0; k < size; k++) task(data, first + k, omp_get_thread_num(), NULL);
  const int64_t turns = (size + threads - 1) / threads;
  *seconds = (omp_get_wtime() - start) / (double)turns + 1e-7;
  return size;
}
#else
void pm_threads_init(void) {}

int32_t pm_threads_usable(int32_t asked) { return pm_min(asked, 1); }

static int64_t run_round(pm_context *ctx, int32_t threads, int64_t first, int64_t left,
                         pm_task task, void *data, double *seconds) {
  (void)threads;
  (void)left;
  task(data, first, 0, ctx);
  *seconds = 1e-4; /* no clock here; long tasks poll by themselves */
  return 1;
}
#endif

void pm_run_tasks(pm_context *ctx, int32_t threads, int64_t count, pm_task task, void *data,
                  double *seconds) {
  for (int64_t done = 0; done < count;) {
    const int64_t size = run_round(ctx, threads, done, count - done, task, data, seconds);
    done += size;
    ctx->progress = (double)done / (double)count;
    pm_tick(ctx, 1e9 * *seconds * (double)size);
  }
}
