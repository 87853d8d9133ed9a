/* Blocks whose rows are nested, by the product formula of exact/staircase.h. */
#include "exact/staircase.h"

#include "routes/table.h"

static pm_status find(pm_context *ctx, const pm_block *block, pm_demand demand, pm_cost to_beat,
                      const void **self) {
  (void)ctx, (void)to_beat;
  if (block->nested == NULL) return PM_OK;
  *self = block;
  demand.clues->settled = true;
  return PM_OK;
}

static pm_cost cost(const void *self, pm_goal goal) {
  const double n = ((const pm_block *)self)->graph.n, bits = n * log2(n + 1);
  const double products = goal == PM_FOR_DIGITS ? log2(bits) * pm_multiply_work(bits) / 4 : 0;
  return (pm_cost){true, 10 * n + products, 32 * n, 4 * n, .uncapped = true};
}

static pm_status count(pm_context *ctx, const void *self, pm_wide *out, double *error) {
  (void)ctx, (void)error;
  *out = pm_staircase_count(self);
  return PM_OK;
}

static pm_status digits(pm_context *ctx, const void *self, mpz_ptr out, int64_t *shift) {
  (void)shift;
  return pm_staircase_digits(ctx, self, out);
}

static pm_status edges(pm_context *ctx, const void *self, double *probability) {
  return pm_staircase_edges(ctx, self, probability);
}

static pm_status sampler(pm_context *ctx, const void *self, pm_sampler *out) {
  return pm_staircase_sampler(ctx, self, out);
}

const pm_route pm_staircase_route = {.name = "staircase",
                                     .find = find,
                                     .cost = cost,
                                     .count = count,
                                     .digits = digits,
                                     .edges = edges,
                                     .sampler = sampler};
