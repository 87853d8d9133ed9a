/* Assignment graphs and pools that are narrow or have a small side, by exact/elimination.h. */
#include "exact/elimination.h"

#include "exact/assignment_total.h"
#include "routes/table.h"

/* The search for an order may take the lesser of this work and this share of the limit. */
static const double MOST_EFFORT = 2e8, LIMIT_SHARE = 1 / 500.0;

static pm_status find(pm_context *ctx, const pm_block *block, pm_demand demand, pm_cost to_beat,
                      const void **self) {
  const double effort = demand.hurried ? 0 : fmin(MOST_EFFORT, LIMIT_SHARE * demand.limit);
  const pm_elimination_order *order;
  (void)to_beat;
  if (block->graph.pool != NULL && !block->graph.pool->listed) return PM_OK;
  PM_TRY(pm_find_elimination_order(ctx, pm_vertices_of(&block->graph), effort, &order));
  *self = order;
  return PM_OK;
}

static pm_cost cost(const void *self, pm_goal goal) {
  const pm_elimination_order *const o = self;
  const bool recorded = goal == PM_FOR_DRAWS || goal == PM_FOR_EDGES;
  const double per_share = recorded                ? 12
                           : goal == PM_FOR_DIGITS ? 3 * pm_primes_needed(o->graph)
                                                   : 3;
  return (pm_cost){true, per_share * (o->shares + 20.0 * o->steps),
                   16.0 * o->widest + (recorded ? 8 * o->shares : 0), .each = 15.0 * o->steps};
}

static pm_status rounded(pm_context *ctx, const void *self, bool absolute, pm_wide *out) {
  return pm_elimination_count(ctx, self, absolute, out);
}

static pm_status residue(pm_context *ctx, const void *self, const pm_field *f, uint64_t *out) {
  return pm_elimination_residue(ctx, self, f, out);
}

static pm_assignment_sum sum_of(const pm_elimination_order *order) {
  return (pm_assignment_sum){order->graph, order, rounded, residue};
}

static pm_status count(pm_context *ctx, const void *self, pm_wide *out, double *error) {
  return pm_assignment_count(ctx, sum_of(self), out, error);
}

static pm_status digits(pm_context *ctx, const void *self, mpz_ptr out, int64_t *shift) {
  return pm_assignment_digits(ctx, sum_of(self), out, shift);
}

static pm_status edges(pm_context *ctx, const void *self, double *probability) {
  return pm_elimination_edges(ctx, self, probability);
}

static pm_status sampler(pm_context *ctx, const void *self, pm_sampler *out) {
  return pm_elimination_sampler(ctx, self, out);
}

static pm_status coded_count(pm_context *ctx, const void *self, const double *values,
                             pm_complex *out, double *error) {
  return pm_complex_elimination(ctx, self, values, out, error);
}

const pm_route pm_elimination_route = {.name = "elimination",
                                       .find = find,
                                       .cost = cost,
                                       .count = count,
                                       .digits = digits,
                                       .edges = edges,
                                       .sampler = sampler,
                                       .coded_count = coded_count,
                                       .forms = 1 << PM_ASSIGNMENT | 1 << PM_POOL};
