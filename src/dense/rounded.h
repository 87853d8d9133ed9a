/* Glynn's formula in floating point; the same bits on any processor and any number of threads. */
#ifndef PM_ROUNDED_H
#define PM_ROUNDED_H

#include "dense/square.h"

/* The relative error that a rounded count may have. */
#define PM_ACCURACY 5e-10
/* The most work that is spent on exact arithmetic where rounding has left more error. */
#define PM_RESCUE_WORK 2e11

/* `value` gets each part of the permanent, and `error` an estimate of its relative error that errs
 * high. The entries are used up. */
pm_status pm_rounded_permanent(pm_context *ctx, pm_square *a, const pm_factors *factors,
                               pm_wide *value, double *error);

/* The same for a block; `values` is as in pm_square_of(). */
pm_status pm_dense_count(pm_context *ctx, const pm_graph *g, const double *values, pm_wide *value,
                         double *error);

#endif
