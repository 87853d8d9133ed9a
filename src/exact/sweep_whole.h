/* The frontier sweep in whole numbers. */
#ifndef PM_SWEEP_WHOLE_H
#define PM_SWEEP_WHOLE_H

#include "base/bigint.h"
#include "exact/program.h"

/* The permanent is count * 2^shift. */
pm_status pm_sweep_whole(pm_context *ctx, const pm_program *p, mpz_ptr count, int64_t *shift);

#endif
