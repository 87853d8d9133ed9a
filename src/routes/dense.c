/* Small blocks of any shape. Counts come from Glynn's formula (dense/glynn.h), and draws and edge
 * probabilities from a table over the subsets of the columns (dense/subsets.h). */
#include "dense/rounded.h"
#include "dense/subsets.h"
#include "dense/whole.h"
#include "routes/table.h"

/* The work of scaling and copying a block, and the bytes of the tables of Glynn's formula. */
static const double SET_UP = 2e4, LEAST_TABLES = 1e5, MOST_TABLES = 4e6;

/* A block that is too large still gets a cost, for the message that refuses it. */
static pm_status find(pm_context *ctx, const pm_block *block, pm_demand demand, pm_cost to_beat,
                      const void **self) {
  (void)ctx, (void)demand, (void)to_beat;
  if (block->graph.n >= PM_DENSE_MIN) *self = &block->graph;
  return PM_OK;
}

static pm_cost cost(const void *self, pm_goal goal) {
  const pm_graph *const g = self;
  const int32_t n = g->n;
  if (goal == PM_FOR_DRAWS || goal == PM_FOR_EDGES)
    return (pm_cost){n <= PM_SUBSETS_MAX, SET_UP + ldexp(goal == PM_FOR_EDGES ? 2.0 * n : n, n),
                     ldexp(8, n), 2.0 * n * n, .uncapped = true};
  const bool possible = n <= PM_DENSE_MAX;
  const double work =
      goal == PM_FOR_DIGITS && possible ? pm_dense_whole_work(g) : SET_UP + ldexp(n / 25.0, n - 1);
  return (pm_cost){possible, work, fmin(MOST_TABLES, LEAST_TABLES + ldexp(1, n)), .uncapped = true};
}

static pm_status count(pm_context *ctx, const void *self, pm_wide *out, double *error) {
  return pm_dense_count(ctx, self, NULL, out, error);
}

static pm_status digits(pm_context *ctx, const void *self, mpz_ptr out, int64_t *shift) {
  return pm_dense_whole(ctx, self, out, shift);
}

static pm_status edges(pm_context *ctx, const void *self, double *probability) {
  pm_graph sparse;
  PM_TRY(pm_as_sparse(ctx, self, &sparse));
  return pm_subsets_edges(ctx, &sparse, probability);
}

static pm_status sampler(pm_context *ctx, const void *self, pm_sampler *out) {
  return pm_subsets_sampler(ctx, self, out);
}

static pm_status coded_count(pm_context *ctx, const void *self, const double *values,
                             pm_complex *out, double *error) {
  return pm_complex_dense(ctx, self, values, out, error);
}

const pm_route pm_dense_route = {.name = "dense",
                                 .find = find,
                                 .cost = cost,
                                 .count = count,
                                 .digits = digits,
                                 .edges = edges,
                                 .sampler = sampler,
                                 .coded_count = coded_count};
