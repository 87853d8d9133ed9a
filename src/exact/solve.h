/* Exact answers for surveyed blocks, each by its cheapest route. */
#ifndef PM_SOLVE_H
#define PM_SOLVE_H

#include "base/bigint.h"
#include "base/sampler.h"
#include "exact/route.h"

/* The most that is spent on avoiding cancellation. */
#define PM_RESCUE_WORK 2e11

typedef struct {
  pm_wide value;
  double error;   /* relative, from rounding: an estimate that errs high */
  mpz_ptr digits; /* NULL unless they were found */
} pm_total;

/* A block's permanent without its row factors: rounded, or in whole numbers if that is too rough.
 */
pm_status pm_count_accurately(pm_context *ctx, const pm_survey *s, pm_wide *count, double *error);

/* The product of the permanents of some blocks and the weights of the fixed rows. Its digits are
 * found if all weights are whole, and the work is within `allowance` or near that of the value. */
pm_status pm_exact_total(pm_context *ctx, const pm_blocks *blocks, const pm_survey *surveys,
                         int32_t count, double allowance, pm_total *out);

/* Draws in exact proportion to their weights. `view` is the block as the sampler numbers it. */
pm_status pm_exact_sampler(pm_context *ctx, const pm_survey *survey, pm_block *view,
                           pm_sampler *out);

/* The probability of each edge of `sparse`, which is the block in that form. An assignment graph
 * needs none, and gets each vertex's expected empty places after its edges. */
pm_status pm_exact_edges(pm_context *ctx, const pm_survey *survey, const pm_graph *sparse,
                         double *probability);

#endif
