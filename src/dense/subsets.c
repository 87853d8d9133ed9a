#include "dense/subsets.h"

#include "dense/square.h"

typedef struct {
  pm_square matrix;
  pm_wide ratio; /* of the block's permanent to this one's */
  uint32_t all;
  double *minor;
} table;

/* The entries of the first of the last |set| rows. */
static const double *row_of(const table *t, uint32_t set) {
  return t->matrix.entry + (int64_t)(t->matrix.n - __builtin_popcount(set)) * t->matrix.n;
}

static pm_status build(pm_context *ctx, const pm_graph *g, table *t) {
  pm_factors factors;
  PM_TRY(pm_square_of(ctx, g, NULL, &t->matrix));
  PM_TRY(pm_find_factors(ctx, g, &t->matrix, &factors));
  t->ratio = pm_apply_factors(&t->matrix, &factors, NULL);
  t->all = (UINT32_C(1) << g->n) - 1;
  PM_NEW(ctx, t->minor, t->all + 1.0);
  t->minor[0] = 1;
  for (uint32_t set = 1; set <= t->all; set++) {
    const double *const row = row_of(t, set);
    double sum = 0;
    for (uint32_t left = set; left != 0; left &= left - 1)
      sum += row[__builtin_ctz(left)] * t->minor[set ^ (left & -left)];
    t->minor[set] = sum < 1e-150 ? 0 : sum; /* nothing beside the whole, and slow to work with */
    if (set % 65536 > 0) continue;
    ctx->progress = (double)set / t->all;
    pm_tick(ctx, 65536.0 * g->n);
  }
  return PM_OK;
}

static void draw(const void *self, const pm_batch *batch) {
  const table *const t = self;
  double sums[PM_SUBSETS_MAX] = {0};
  int32_t column[PM_SUBSETS_MAX] = {0};
  for (int32_t lane = 0; batch->matching != NULL && lane < batch->count; lane++)
    for (uint32_t set = t->all; set != 0;) {
      const double *const row = row_of(t, set);
      double sum = 0;
      int32_t count = 0;
      for (uint32_t left = set; left != 0; left &= left - 1, count++) {
        column[count] = __builtin_ctz(left);
        sums[count] = sum += row[column[count]] * t->minor[set ^ (left & -left)];
      }
      const int32_t j = column[pm_pick(batch->random + lane, sums, count)];
      pm_place(batch, lane, t->matrix.n - count, j);
      set ^= UINT32_C(1) << j;
    }
}

pm_status pm_subsets_sampler(pm_context *ctx, const pm_graph *g, pm_sampler *out) {
  table *t;
  PM_NEW(ctx, t, 1);
  PM_TRY(build(ctx, g, t));
  *out = (pm_sampler){.self = t,
                      .draw = draw,
                      .constant = true,
                      .lanes = 1,
                      .work = 4.0 * g->n * g->n,
                      .log_factor = log(t->minor[t->all]) + pm_wide_log(t->ratio)};
  return PM_OK;
}

/* From the full set down, each minor gives way to the weight of the rows that lead to its set. */
pm_status pm_subsets_edges(pm_context *ctx, const pm_graph *g, double *probability) {
  const uint64_t mark = pm_mark(ctx);
  table t;
  double *share;
  PM_TRY(build(ctx, g, &t));
  PM_NEW(ctx, share, g->n * g->n);
  t.minor[t.all] = 1 / t.minor[t.all];
  for (uint32_t taken = 1; taken <= t.all; taken++) {
    const uint32_t set = t.all ^ taken;
    const int32_t at = (__builtin_popcount(taken) - 1) * g->n;
    double sum = 0;
    for (uint32_t left = taken; left != 0; left &= left - 1) {
      const int32_t j = __builtin_ctz(left);
      const double flow = t.minor[set | (left & -left)] * t.matrix.entry[at + j];
      share[at + j] += flow * t.minor[set];
      sum += flow;
    }
    t.minor[set] = sum < 1e-150 ? 0 : sum;
    if (taken % 65536 == 0) pm_tick(ctx, 65536.0 * g->n);
  }
  for (int32_t i = 0; i < g->n; i++)
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++)
      probability[e] = share[i * g->n + g->column[e]];
  pm_release(ctx, mark);
  return PM_OK;
}
