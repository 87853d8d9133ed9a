/* The matching polynomial of a pool's barred pairs: its coefficient m_k is the number of ways to
 * pick k barred pairs that share no person.
 *
 * It is the product of the polynomials of the connected parts of the barred pairs. A team of s that
 * lists no bars has m_k = s! / ((s - 2k)! k! 2^k). Any other part is summed by exact/elimination.h,
 * with polynomials as its numbers, and so must be narrow. A polynomial is held as one large
 * integer, with a fixed number of words for each coefficient, so that GMP multiplies two in nearly
 * linear time (Kronecker's substitution). */
#ifndef PM_BARRED_POLYNOMIAL_H
#define PM_BARRED_POLYNOMIAL_H

#include "base/bigint.h"
#include "graph/pool.h"

typedef struct pm_barred_part pm_barred_part;

typedef struct {
  const pm_pool *pool;
  double pairs, bits; /* the barred pairs, and a bound on log2 of the sum of all the m_k */
  int32_t *teams_of_size, largest; /* the teams that list no bars */
  int32_t parts;                   /* the other parts */
  pm_barred_part *part;
  int32_t *part_of, *number; /* of each person: their part or -1, and their number in it */
} pm_barred;

/* Leaves *out NULL if some part is too wide. */
pm_status pm_find_barred(pm_context *ctx, const pm_pool *pool, const pm_barred **out);

/* The words that hold any coefficient up to this degree. */
int32_t pm_coefficient_words(const pm_barred *b, int32_t degree);

/* The work and the bytes of pm_barred_polynomial(). */
void pm_barred_cost(const pm_barred *b, int32_t degree, double *work, double *bytes);

/* The terms up to `degree`, without the people in `absent`; PM_ALONE there is nobody. */
pm_status pm_barred_polynomial(pm_context *ctx, const pm_barred *b, const int32_t absent[2],
                               int32_t degree, mpz_ptr out);

/* Points `view` at coefficient k, and returns it. */
mpz_srcptr pm_coefficient(mpz_srcptr polynomial, int32_t words, int32_t k, mpz_ptr view);

#endif
