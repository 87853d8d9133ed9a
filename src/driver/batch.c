#include "driver/batch.h"

#include <math.h>

#include "base/threads.h"
#include "base/vector.h"
#include "driver/origin.h"
#include "driver/pairings.h"
#include "driver/places.h"

typedef struct {
  const pm_job *job;
  const pm_draws *out;
  uint64_t key;
  int64_t first;
  int32_t count, size; /* draws in all, and in a batch */
  double log_factor;
  char *scratch;
  size_t sampler_bytes, worker_bytes;
} run;

static size_t scratch_bytes(const pm_job *job) {
  size_t most = job->scorer == NULL ? 0 : job->scorer->scratch;
  const pm_assignment *const a = job->blocks->graph.assignment;
  for (int32_t i = 0; a != NULL && job->fixed_rows && i < a->rows; i++)
    if ((size_t)a->takes[i] * sizeof(int32_t) > most) most = (size_t)a->takes[i] * sizeof(int32_t);
  for (int32_t k = 0; k < job->plan_count; k++)
    if (job->plan[k]->sampler.scratch > most) most = job->plan[k]->sampler.scratch;
  return (most + 127) / 64 * 64;
}

static double log_factor(const pm_job *job) {
  double sum = job->fixed_rows ? pm_wide_log(pm_settled_weight(job->blocks)) : 0;
  for (int32_t k = 0; k < job->plan_count; k++) sum += job->plan[k]->sampler.log_factor;
  for (int32_t k = 0; job->fixed_rows && k < job->blocks->fixed_count; k++)
    sum += log(pm_fixed_weight(job->blocks, k));
  return sum;
}

/* As many draws as take a few milliseconds, in whole sets of lanes. */
static int32_t batch_size(const pm_job *job) {
  double work = 1 + (job->scorer == NULL ? 0 : job->scorer->work);
  int32_t lanes = 1;
  for (int32_t k = 0; k < job->plan_count; k++) {
    work += job->plan[k]->sampler.work;
    lanes = pm_max(lanes, job->plan[k]->sampler.lanes);
  }
  return pm_min(PM_LANES, lanes * (int32_t)ceil(5e6 / work / lanes));
}

static int32_t thread_count(const pm_context *ctx, const pm_job *job) {
  for (int32_t k = 0; k < job->plan_count; k++)
    if (job->plan[k]->sampler.calls_host) return 1;
  return ctx->threads;
}

static void place_fixed_rows(const pm_blocks *blocks, pm_batch batch) {
  if (blocks->graph.assignment != NULL) pm_place_fixed_edges(blocks, &batch);
  if (blocks->graph.pool != NULL) pm_place_fixed_pairs(blocks, &batch);
  batch.row = NULL;
  batch.column = blocks->label;
  for (int32_t k = 0; k < blocks->fixed_count; k++)
    for (int32_t lane = 0; lane < batch.count; lane++)
      pm_place(&batch, lane, blocks->fixed[k], blocks->matching.column_of[blocks->fixed[k]]);
}

static void run_batch(void *data, int64_t index, int32_t worker, pm_context *poll) {
  const run *const r = data;
  const pm_job *const job = r->job;
  const int64_t from = index * r->size;
  char *const scratch = r->scratch + (size_t)worker * r->worker_bytes;
  pm_random random[PM_LANES];
  pm_batch batch = {.first = r->first + from,
                    .count = (int32_t)pm_min64(r->size, r->count - from),
                    .random = random,
                    .log_weight = r->out->log_weight + from,
                    .stride = r->count,
                    .scratch = scratch,
                    .poll = poll};
  if (r->out->matching != NULL) batch.matching = r->out->matching + from;
  if (r->out->score != NULL) {
    batch.matching = (int32_t *)(void *)(scratch + r->sampler_bytes);
    batch.stride = batch.count;
  }
  for (int32_t lane = 0; lane < batch.count; lane++) {
    random[lane] = pm_stream(r->key, (uint64_t)(r->first + from + lane));
    batch.log_weight[lane] = r->log_factor;
  }
  if (job->fixed_rows) place_fixed_rows(job->blocks, batch);
  for (int32_t k = 0; k < job->plan_count; k++) {
    const pm_block_plan *const plan = job->plan[k];
    batch.row = plan->view.row;
    batch.column = plan->view.column;
    plan->sampler.draw(plan->sampler.self, &batch);
    pm_tick(poll, 100);
  }
  if (job->fixed_rows && job->blocks->graph.assignment != NULL)
    pm_sort_partners(job->blocks->graph.assignment, &batch);
  if (batch.matching != NULL && job->blocks->graph.pool != NULL)
    pm_mirror_pairs(job->blocks->graph.n, job->fixed_rows ? PM_EMPTY_PLACE : 0, &batch);
  for (int32_t lane = 0; r->out->score != NULL && lane < batch.count; lane++)
    r->out->score[from + lane] = batch.log_weight[lane] == -INFINITY
                                     ? 0
                                     : job->scorer->score(job->scorer->self, batch.matching + lane,
                                                          batch.stride, scratch, poll);
}

pm_status pm_draw(pm_context *ctx, const pm_job *job, uint64_t key, int64_t first, int32_t count,
                  const pm_draws *out) {
  run r = {.job = job,
           .out = out,
           .key = key,
           .first = first,
           .count = count,
           .size = batch_size(job),
           .log_factor = log_factor(job),
           .sampler_bytes = scratch_bytes(job)};
  const int32_t threads = thread_count(ctx, job);
  char *memory;
  double seconds = 0;
  r.worker_bytes = r.sampler_bytes;
  if (out->score != NULL)
    r.worker_bytes += ((size_t)job->blocks->graph.n * (size_t)r.size / 16 + 1) * 64;
  PM_NEW(ctx, memory, (double)r.worker_bytes * threads + 64);
  r.scratch = pm_align(memory);
  pm_run_tasks(ctx, threads, ((int64_t)count + r.size - 1) / r.size, run_batch, &r,
               job->seconds == NULL ? &seconds : job->seconds);
  pm_free(ctx, memory);
  return PM_OK;
}

/* `place` undoes the graph's numbering of the columns; no entry of `seen` is `stamp`. */
static double log_product_of(const pm_graph *g, const int32_t *matching, int64_t stride,
                             const int32_t *place, int32_t *seen, int32_t stamp) {
  double sum = 0;
  for (int32_t i = 0; i < g->n; i++) {
    const int32_t column = place[matching[i * stride] - 1];
    const double entry = pm_entry(g, i, column);
    if (entry == 0 || seen[column] == stamp) return -INFINITY;
    seen[column] = stamp;
    if (g->weight != NULL) sum += log(entry);
  }
  return sum;
}

static pm_status weigh_matchings(pm_context *ctx, const pm_blocks *blocks, const int32_t *matching,
                                 int32_t count, double *log_product) {
  const pm_graph *const g = &blocks->graph;
  int32_t *place, *seen;
  PM_NEW(ctx, place, g->n);
  PM_NEW(ctx, seen, g->n);
  for (int32_t j = 0; j < g->n; j++) place[pm_label(blocks->label, j)] = j;
  for (int32_t draw = 0; draw < count; draw++, pm_tick(ctx, 20.0 * g->n))
    log_product[draw] = log_product_of(g, matching + draw, count, place, seen, draw + 1);
  return PM_OK;
}

pm_status pm_weigh(pm_context *ctx, const pm_job *job, const int32_t *matching, int32_t count,
                   double *log_product, double *log_weight) {
  const pm_graph *const g = &job->blocks->graph;
  const int32_t most = g->assignment == NULL ? g->n : g->assignment->vertices;
  const uint64_t mark = pm_mark(ctx);
  const double constant = log_factor(job);
  int32_t *own_column, *column_of;
  char *scratch;
  if (g->pool != NULL) PM_TRY(pm_weigh_pairings(ctx, g->pool, matching, count, log_product));
  else if (g->assignment != NULL)
    PM_TRY(pm_weigh_assignments(ctx, g, matching, count, log_product));
  else PM_TRY(weigh_matchings(ctx, job->blocks, matching, count, log_product));
  PM_NEW(ctx, own_column, most);
  PM_NEW(ctx, column_of, most);
  PM_NEW(ctx, scratch, scratch_bytes(job));
  for (int32_t k = 0; k < job->plan_count; k++) pm_number_columns(&job->plan[k]->view, own_column);
  for (int32_t draw = 0; draw < count; draw++) {
    const pm_whole_draw whole = {job->blocks, matching + draw, count, own_column};
    log_weight[draw] = log_product[draw] == -INFINITY ? -INFINITY : constant;
    for (int32_t k = 0; k < job->plan_count && log_weight[draw] > -INFINITY; k++) {
      const pm_block_plan *const plan = job->plan[k];
      if (plan->sampler.weigh == NULL) continue;
      pm_read_part(&whole, &plan->view, column_of, NULL);
      log_weight[draw] += plan->sampler.weigh(plan->sampler.self, column_of, scratch, ctx);
    }
    ctx->progress = (draw + 1.0) / count;
    pm_tick(ctx, 20.0 * g->n);
  }
  pm_release(ctx, mark);
  return PM_OK;
}
