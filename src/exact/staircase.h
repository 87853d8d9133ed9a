/* The product formula for a staircase, which is a graph whose rows are nested (a Ferrers board).
 *
 * With the rows sorted by size d_1 <= d_2 <= ..., row k has d_k - k + 1 free columns whatever the
 * rows before it took. So the count is the product of these numbers, and a uniform choice by each
 * row in that order is an exact draw. A count or a draw costs O(n). */
#ifndef PM_STAIRCASE_H
#define PM_STAIRCASE_H

#include "base/bigint.h"
#include "base/sampler.h"
#include "graph/structure.h"

pm_wide pm_staircase_count(const pm_block *block);
pm_status pm_staircase_digits(pm_context *ctx, const pm_block *block, mpz_ptr count);
pm_status pm_staircase_sampler(pm_context *ctx, const pm_block *block, pm_sampler *out);
/* The probability of each edge, row by row. */
pm_status pm_staircase_edges(pm_context *ctx, const pm_block *block, double *probability);

#endif
