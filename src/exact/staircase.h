/* Staircases. With the rows sorted by size d_1 <= d_2 <= ..., row k has d_k - k + 1 free columns
 * whatever the rows before it took. So the count is their product, and uniform choice is exact. */
#ifndef PM_STAIRCASE_H
#define PM_STAIRCASE_H

#include "base/bigint.h"
#include "base/sampler.h"
#include "reduce/blocks.h"

pm_wide pm_staircase_count(const pm_block *block);
pm_status pm_staircase_digits(pm_context *ctx, const pm_block *block, mpz_ptr count);
pm_status pm_staircase_sampler(pm_context *ctx, const pm_block *block, pm_sampler *out);
/* The k-th edge of row i goes to probability[start[i] + k]. */
pm_status pm_staircase_edges(pm_context *ctx, const pm_block *block, const int32_t *start,
                             double *probability);

#endif
