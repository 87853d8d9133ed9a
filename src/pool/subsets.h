/* Exact answers for a small dense pool, by a table over the sets of people who can be left when the
 * last of them always chooses next. This is the expansion of a hafnian along a row, with each minor
 * found once (as in Koivisto, IWPEC 2009).
 *
 * The total weight h(R) of a set R with last person t is alone(t) h(R - t), plus the sum over the
 * others j of weight(t, j) h(R - t - j). Each step takes away the last person and at most one
 * more, so a set of k people that can be left lies among the first (n + k) / 2. Those sets are
 * layer k of the table, in colexicographic order. The layers have a Fibonacci number of sets in
 * all, about 1.62^n, and each set takes a step for each of its people.
 *
 * In that order the sets with the same last person are a run, and without that person they are the
 * first sets of the layer below. So a layer is made of multiples of whole runs of the layer two
 * below, and no set is ever looked up. Nothing is subtracted. Draws go down through the layers, and
 * edge probabilities are the derivatives of the total, found by the same runs in reverse. */
#ifndef PM_POOL_SUBSETS_H
#define PM_POOL_SUBSETS_H

#include "base/modular.h"
#include "base/sampler.h"
#include "graph/pool.h"

enum { PM_MOST_IN_SUBSETS = 48 }; /* people */

typedef struct {
  double sets, widest; /* in all the layers, and in the largest */
  double steps;
  bool wide; /* the weights are too uneven for plain doubles */
} pm_subsets_size;

/* All of these take a listed pool. */
pm_subsets_size pm_size_pool_subsets(const pm_pool *pool);
pm_status pm_pool_subsets_count(pm_context *ctx, const pm_pool *pool, pm_wide *count);
pm_status pm_pool_subsets_residue(pm_context *ctx, const pm_pool *pool, const pm_field *f,
                                  uint64_t *residue);
/* The chance of each edge, and then that each person is alone. */
pm_status pm_pool_subsets_edges(pm_context *ctx, const pm_pool *pool, double *chance);
pm_status pm_pool_subsets_sampler(pm_context *ctx, const pm_pool *pool, pm_sampler *out);

#endif
