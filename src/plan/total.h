/* The product of the exact counts of some blocks and of the weights that lie in no block. */
#ifndef PM_TOTAL_H
#define PM_TOTAL_H

#include "plan/survey.h"
#include "reduce/blocks.h"

typedef struct {
  const pm_blocks *blocks;
  const pm_survey *const *survey; /* of the blocks that are solved */
  int32_t count;
} pm_solved;

typedef struct {
  pm_wide value;
  double error;   /* relative, from rounding: an estimate that errs high */
  mpz_ptr digits; /* NULL unless they were found */
} pm_total;

/* The digits are found if all weights are whole, and their work is within `allowance`. */
pm_status pm_exact_total(pm_context *ctx, pm_solved solved, double allowance, pm_total *out);

/* Where the weights are codes for complex `values`, as in exact/complex.h. */
pm_status pm_coded_total(pm_context *ctx, pm_solved solved, const double *values, pm_complex *out,
                         double *error);

#endif
