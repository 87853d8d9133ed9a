/* Pools of up to about 40 people, however dense, by the table of pool/subsets.h. */
#include "exact/assignment_total.h"
#include "pool/subsets.h"
#include "routes/table.h"

/* What a table holds besides its layers. */
static const double TABLE_BYTES = 1e5;

static pm_status find(pm_context *ctx, const pm_block *block, pm_demand demand, pm_cost to_beat,
                      const void **self) {
  (void)ctx, (void)demand, (void)to_beat;
  const pm_pool *const pool = block->graph.pool;
  if (pool->listed && pm_people(pool) <= PM_MOST_IN_SUBSETS) *self = pool;
  return PM_OK;
}

static pm_cost cost(const void *self, pm_goal goal) {
  const pm_pool *const pool = self;
  const pm_subsets_size size = pm_size_pool_subsets(pool);
  const double passes = goal == PM_FOR_DIGITS
                            ? 2 * floor(pm_primes_needed(&pool->people))
                            : (size.wide ? 4 : 1) * (goal == PM_FOR_EDGES ? 4 : 1);
  const double layers = pm_has_optional(&pool->people) ? 3 : 2;
  const double sets = (goal == PM_FOR_DRAWS ? 0 : layers * size.widest) +
                      (goal == PM_FOR_DRAWS || goal == PM_FOR_EDGES ? size.sets : 0);
  return (pm_cost){true, passes * (1.5 * size.steps + 1e4),
                   (size.wide ? 16 : 8) * sets + TABLE_BYTES,
                   .each = 5.0 * pm_people(pool) * pm_people(pool)};
}

static pm_status count(pm_context *ctx, const void *self, pm_wide *out, double *error) {
  (void)error;
  return pm_pool_subsets_count(ctx, self, out);
}

static pm_status residue(pm_context *ctx, const void *self, const pm_field *f, uint64_t *out) {
  return pm_pool_subsets_residue(ctx, self, f, out);
}

static pm_status digits(pm_context *ctx, const void *self, mpz_ptr out, int64_t *shift) {
  const pm_pool *const pool = self;
  return pm_assignment_digits(ctx, (pm_assignment_sum){&pool->people, pool, NULL, residue}, out,
                              shift);
}

static pm_status edges(pm_context *ctx, const void *self, double *probability) {
  return pm_pool_subsets_edges(ctx, self, probability);
}

static pm_status sampler(pm_context *ctx, const void *self, pm_sampler *out) {
  return pm_pool_subsets_sampler(ctx, self, out);
}

const pm_route pm_pool_subsets_route = {.name = "pool_subsets",
                                        .find = find,
                                        .cost = cost,
                                        .count = count,
                                        .digits = digits,
                                        .edges = edges,
                                        .sampler = sampler,
                                        .forms = 1 << PM_POOL};
