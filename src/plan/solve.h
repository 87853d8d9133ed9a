/* Exact answers for one block, by the routes that its survey stored. An answer for a padded square
 * is mapped back to the block. All leave out the block's row factors. */
#ifndef PM_SOLVE_H
#define PM_SOLVE_H

#include "plan/survey.h"

/* Rounded, or from the digits where rounding leaves too large an `error`, which is relative. */
pm_status pm_exact_count(pm_context *ctx, const pm_survey *s, pm_wide *count, double *error);

/* The permanent is count * 2^shift. The weights must not have come as logs. */
pm_status pm_exact_digits(pm_context *ctx, const pm_survey *s, mpz_ptr count, int64_t *shift);

/* These three are as in pm_route. */
pm_status pm_exact_coded_count(pm_context *ctx, const pm_survey *s, const double *values,
                               pm_complex *count, double *error);
pm_status pm_exact_sampler(pm_context *ctx, const pm_survey *s, pm_sampler *out);
pm_status pm_exact_edges(pm_context *ctx, const pm_survey *s, double *probability);

/* Multiplies by a block's row factors, which are codes. */
pm_complex pm_with_coded_factors(const pm_block *block, const double *values, pm_complex count);

#endif
