/* Exact answers for a nearly full block, by inclusion and exclusion over its rook polynomial
 * (Kaplansky and Riordan, Duke Mathematical Journal 1946).
 *
 * With r_k the ways to put k rooks on the forbidden cells, r_k (n - k)! counts each permutation
 * once for every k forbidden cells that it uses. So the count is the sum of (-1)^k r_k (n - k)!.
 * That is taken in whole numbers, so cancellation loses no digits. A rounded answer needs only the
 * first terms: by Bonferroni's inequalities, the next bounds its error. An edge's probability is
 * the count without its row and column over the whole count.
 *
 * Besides the polynomials of the parts, the cost is that of their product: for each distinct part,
 * its terms times the board's, in multiplications of large numbers. The terms that a rounded answer
 * needs grow with the forbidden cells in a row, and not with n. */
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
