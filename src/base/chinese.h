/* Large integers from their residues modulo primes, by Chinese remaindering in Garner's incremental
 * form (Knuth, The Art of Computer Programming, volume 2, section 4.3.2).
 *
 * Let M be the product of the primes so far. Each integer is held as the number nearest 0 that has
 * all its residues. A new prime p adds d M to it, where |d| < p / 2 is chosen to give the new
 * residue; the older residues do not change. The number is the integer itself as soon as M is more
 * than twice the integer's size. With k primes, an integer costs about k^2 operations on words. */
#ifndef PM_CHINESE_H
#define PM_CHINESE_H

#include "base/modular.h"

/* The size of prime that needs the fewest passes, when the caller has no reason for another. */
enum { PM_PRIME_BITS = 61 };

/* What is to be done with the residues of a pass. */
typedef enum {
  PM_JOIN_RESIDUES, /* they are added to what is known */
  PM_SKIP_PRIMES,   /* the primes are of no use, and the residues are not read */
  PM_START_AGAIN,   /* all earlier residues were wrong, so only these are kept */
  PM_VALUES_FOUND   /* the values are right as they stand, and the residues are not read */
} pm_pass_outcome;

/* A pass is one call for residues, with primes that no earlier pass has had. */
typedef struct {
  const pm_field *field;   /* one for each prime */
  uint64_t *residue;       /* to be filled as [prime][value], in Montgomery's form */
  pm_pass_outcome outcome; /* PM_JOIN_RESIDUES, unless the call changes it */
} pm_prime_pass;

typedef struct {
  void *self;
  pm_status (*find_residues)(pm_context *ctx, void *self, pm_prime_pass *pass);
  int64_t values;     /* how many integers are wanted */
  double bits;        /* none is larger in size than 2^bits; INFINITY waits for PM_VALUES_FOUND */
  int32_t prime_bits; /* the primes are those after 2^prime_bits, in order; at most PM_PRIME_BITS */
  int32_t primes;     /* in each pass */
} pm_chinese_problem;

/* Sets value[0], ..., value[values - 1], which find_residues() may read to test them. All that
 * find_residues() allocates is freed at the end. */
pm_status pm_chinese_remainder(pm_context *ctx, const pm_chinese_problem *problem, mpz_ptr value);

#endif
