#include "driver/replicates.h"

#include "base/threads.h"
#include "base/vector.h"

typedef struct {
  const pm_replicator *of;
  uint64_t key;
  int64_t first;
  double *out;
  char *scratch;
  size_t worker_bytes;
} run;

static void run_draw(void *data, int64_t index, int32_t worker, pm_context *poll) {
  const run *const r = data;
  pm_random random = pm_stream(r->key, (uint64_t)(r->first + index));
  r->of->draw(r->of->self, &random, r->out + index * r->of->width,
              r->scratch + (size_t)worker * r->worker_bytes, poll);
}

pm_status pm_replicate(pm_context *ctx, const pm_replicator *r, uint64_t key, int64_t first,
                       int32_t count, double *seconds, double *out) {
  run own = {.of = r, .key = key, .first = first, .worker_bytes = (r->scratch + 127) / 64 * 64};
  const int32_t threads = pm_max(1, pm_min(ctx->threads, count));
  char *memory;
  PM_NEW(ctx, memory, (double)own.worker_bytes * threads + 64);
  own.out = out, own.scratch = pm_align(memory);
  pm_run_tasks(ctx, threads, count, run_draw, &own, seconds);
  pm_free(ctx, memory);
  return PM_OK;
}
