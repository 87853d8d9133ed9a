/* The total weight of an assignment graph, from an engine that can sum it in floating point and
 * modulo a prime. All its digits come from enough primes, by Chinese remaindering. */
#ifndef PM_ASSIGNMENT_TOTAL_H
#define PM_ASSIGNMENT_TOTAL_H

#include "base/modular.h"
#include "graph/assignment.h"

typedef struct {
  const pm_assignment *graph;
  const void *self;
  /* With `absolute`, the weights lose their signs. */
  pm_status (*rounded)(pm_context *, const void *self, bool absolute, pm_wide *total);
  pm_status (*residue)(pm_context *, const void *self, const pm_field *, uint64_t *total);
} pm_assignment_sum;

/* `error` is relative, and is set only if terms may cancel. */
pm_status pm_assignment_count(pm_context *ctx, pm_assignment_sum sum, pm_wide *count,
                              double *error);
/* The total is count * 2^shift. */
pm_status pm_assignment_digits(pm_context *ctx, pm_assignment_sum sum, mpz_ptr count,
                               int64_t *shift);

bool pm_has_whole_weights(const pm_assignment *a);
/* A bound on log2 of the total, less `shift`: a power of two that it is a whole multiple of. */
double pm_assignment_bits(const pm_assignment *a, int64_t *shift);
/* For the digits. It is infinite for weights that came as logs, which have no exact value. */
double pm_primes_needed(const pm_assignment *a);

#endif
