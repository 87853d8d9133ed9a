/* Glynn's formula in whole numbers of a few limbs, at nearly the speed of floating point. */
#ifndef PM_LIMBS_H
#define PM_LIMBS_H

#include "base/bigint.h"
#include "dense/square.h"

/* The limbs that a term of this real, whole matrix takes; 0 if they are too many. */
int32_t pm_term_limbs(const pm_square *a);
/* Whether this processor has the instructions. */
bool pm_has_limb_kernel(const pm_context *ctx);

pm_status pm_limb_permanent(pm_context *ctx, const pm_square *a, mpz_ptr count);

#endif
