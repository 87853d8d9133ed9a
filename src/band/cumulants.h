/* Moments of theta from G(y, z) alone. With y = exp(u), the log of the coefficient of z^n generates
 * the cumulants at size n, and minus the log of the dominant pole those per row. */
#ifndef PM_BAND_CUMULANTS_H
#define PM_BAND_CUMULANTS_H

#include "band/rational.h"

/* For each of `count` ascending sizes, orders 1, ..., `order` go to [size][order - 1]. An infinite
 * size gets the cumulants per row, and no falling moments. */
pm_status pm_genfun_moments(pm_context *ctx, const pm_rational *f, const double *size,
                            int32_t count, int32_t order, double *falling, double *cumulant);

#endif
