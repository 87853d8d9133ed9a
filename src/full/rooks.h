/* Inclusion and exclusion. With r_k the ways to put k rooks on the forbidden cells, the count is
 * the sum of (-1)^k r_k (n - k)!. That is taken in whole numbers, so no digits cancel. A rounded
 * answer needs only the first terms: by Bonferroni's inequalities, the next bounds its error. */
#ifndef PM_ROOKS_H
#define PM_ROOKS_H

#include "full/part_rooks.h"

pm_status pm_rooks_count(pm_context *ctx, const pm_board *b, pm_wide *count);
pm_status pm_rooks_whole(pm_context *ctx, const pm_board *b, mpz_ptr count);
/* The probability of each edge of `sparse`, which is the block in that form. */
pm_status pm_rooks_edges(pm_context *ctx, const pm_board *b, const pm_graph *sparse,
                         double *probability);

/* Of the count with all its digits, or rounded; or of the edges. */
void pm_rooks_cost(const pm_board *b, bool digits, bool edges, double *work, double *bytes);

#endif
