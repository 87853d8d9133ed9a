#include "base/threads.h"

#include "base/bits.h"

#ifdef _OPENMP
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int64_t threaded_process; /* the only one that may start threads; 0 if none may */

/* Whether this process was forked and has run no program since. Linux keeps that in the seventh
 * field after the name in /proc/self/stat (PF_FORKNOEXEC). */
static bool born_by_fork(void) {
  enum { FLAGS_FIELD = 7, FORKED = 0x40 };
  char line[512] = "";
  FILE *const file = fopen("/proc/self/stat", "r");
  if (file == NULL) return false;
  const char *field = fgets(line, sizeof line, file) == NULL ? NULL : strrchr(line, ')');
  fclose(file);
  for (int32_t k = 0; k < FLAGS_FIELD && field != NULL; k++) field = strchr(field + 1, ' ');
  return field != NULL && (strtoul(field, NULL, 10) & FORKED) != 0;
}

void pm_threads_init(void) { threaded_process = born_by_fork() ? 0 : getpid(); }

int32_t pm_threads_usable(int32_t asked) {
  if (getpid() != threaded_process) return 1;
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
  const double spent = ctx->spent; /* the ticks below depend on the threads and on the clock */
  for (int64_t done = 0; done < count;) {
    const int64_t size = run_round(ctx, threads, done, count - done, task, data, seconds);
    done += size;
    ctx->progress = (double)done / (double)count;
    pm_tick(ctx, 1e9 * *seconds * (double)size);
  }
  ctx->spent = spent;
}
