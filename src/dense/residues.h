/* Glynn's formula modulo primes, for entries of any size on any processor. */
#ifndef PM_RESIDUES_H
#define PM_RESIDUES_H

#include "base/modular.h"
#include "dense/square.h"

enum {
  PM_MOST_PRIMES = 48, /* of 61 bits: enough for 40 columns of 53 */
  PM_ENTRY_BITS = 46   /* entries that are residues of such a prime have exact column sums */
};

/* The permanent of a real, whole matrix whose columns' sums are below 2^53, in each field. */
pm_status pm_dense_residues(pm_context *ctx, const pm_square *a, const pm_field *field,
                            int32_t primes, uint64_t *residue);

#endif
