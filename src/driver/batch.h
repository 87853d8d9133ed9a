/* The one driver of all samplers. Draw number k has the stream (key, k), so no result depends on
 * how the draws are shared out among batches, threads or machines. */
#ifndef PM_BATCH_H
#define PM_BATCH_H

#include "methods/block_plan.h"
#include "reduce/blocks.h"

/* A statistic of a matching whose row i has column matching[i * stride], numbered from 1. */
typedef struct {
  const void *self;
  double (*score)(const void *self, const int32_t *matching, int64_t stride, void *scratch,
                  pm_context *poll);
  size_t scratch;
  double work;
} pm_scorer;

typedef struct {
  const pm_blocks *blocks;
  const pm_block_plan *const *plan; /* of the blocks to draw */
  int32_t plan_count;
  bool fixed_rows; /* draw these as well */
  const pm_scorer *scorer;
  double *seconds; /* remembers how long a batch takes, from call to call; may be NULL */
} pm_job;

/* Where the results go. `matching` (column-major, a draw in each row) and `score` may be NULL; a
 * draw that is scored is not stored. Rows of blocks that are not drawn are left as they were. */
typedef struct {
  double *log_weight, *score;
  int32_t *matching;
} pm_draws;

pm_status pm_draw(pm_context *ctx, const pm_job *job, uint64_t key, int64_t first, int32_t count,
                  const pm_draws *out);

/* For each row of a column-major matrix of columns from 1 to n: the log of the product of its
 * entries, and the log weight that the job's samplers give it. Both are -Inf for a non-matching. */
pm_status pm_weigh(pm_context *ctx, const pm_job *job, const int32_t *matching, int32_t count,
                   double *log_product, double *log_weight);

#endif
