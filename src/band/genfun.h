/* G(y, z): the start-start entry of (I - z M(y))^-1, with the forced rows of M times y. */
#ifndef PM_BAND_GENFUN_H
#define PM_BAND_GENFUN_H

#include "band/rational.h"
#include "band/table.h"

/* With `bivariate` false, y is 1. */
pm_status pm_band_genfun(pm_context *ctx, const pm_band_table *b, bool bivariate, pm_rational *out);

#endif
