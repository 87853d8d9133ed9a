/* The rook polynomial of one part of a board (Riordan, An Introduction to Combinatorial Analysis,
 * 1958, chapters 7 and 8). Coefficient k is the number of ways to put k rooks on its cells, no two
 * in a line. Polynomials are cut off after `terms` coefficients.
 *
 * A rectangle, a path and a cycle have closed forms. Any other part gets a transfer-matrix sweep
 * over its classes. The lines of a class are interchangeable, so a state need only say how many of
 * them hold a rook, for each class that is open. A rectangle with r free rows and c free columns
 * then takes t more rooks in choose(r, t) choose(c, t) t! ways. The states number the product of
 * (lines + 1) over the open classes, and a rectangle costs `terms` multiplications for each state
 * and each t. */
#ifndef PM_PART_ROOKS_H
#define PM_PART_ROOKS_H

#include "base/bigint.h"
#include "full/board.h"

enum { PM_NO_CLASS = -1 };

static inline int32_t pm_part_terms(const pm_part *part, int32_t terms) {
  return pm_min(terms, 1 + pm_min(part->rows, part->columns));
}

/* A bound on the bits of these coefficients, for this many cells. */
double pm_rook_bits(double cells, int32_t terms);

/* New numbers, with room for their digits. */
pm_status pm_new_rooks(pm_context *ctx, int64_t count, double bits, mpz_ptr *out);

/* The part has lost one line of the class `lacking`, if that is one. `out` has pm_part_terms(). */
pm_status pm_part_rooks(pm_context *ctx, const pm_board *b, const pm_part *part, int32_t lacking,
                        int32_t terms, mpz_ptr out);

/* For each class v of columns in a part that is no rectangle, sets minor[v] to the sum of
 * `weight` times the coefficients, when the part has lost one of those columns too. */
pm_status pm_part_minors(pm_context *ctx, const pm_board *b, const pm_part *part, int32_t lacking,
                         int32_t terms, mpz_srcptr weight, mpz_ptr minor);

#endif
