/* The distribution function of truncated values, in each part of the rows, and its bootstrap.
 *
 * A part without upper limits has the product-limit estimate (Kaplan and Meier 1958; Lynden-Bell
 * 1971): the hazard at a value is the weight of its events over that of the rows at risk. A part
 * without lower limits has the same, from the top down. Both take O(n). Any other part must be one
 * block and have no censoring, and has the estimate of curve/masses.h.
 *
 * The bootstrap is Rubin's (Annals of Statistics 1981), which gives each row an independent
 * exponential weight. Resampling would leave a third of the rows out, and what is left often splits
 * into blocks and has no unique estimate. Positive weights keep the blocks as they are. */
#ifndef PM_CURVE_H
#define PM_CURVE_H

#include "base/replicator.h"
#include "curve/masses.h"
#include "stats/rows.h"

typedef enum { PM_LOWER_LIMITS, PM_UPPER_LIMITS, PM_BOTH_LIMITS } pm_limits;

typedef struct {
  int32_t from, n; /* its rows */
  pm_limits limits;
  pm_mass_problem problem; /* if it has both */
} pm_curve_part;

typedef struct {
  pm_rows rows;
  const pm_curve_part *part;
  const double *mass; /* for a bootstrap: those of pm_find_curve() */
  size_t scratch;
} pm_curve;

pm_status pm_plan_curve(pm_context *ctx, pm_rows rows, pm_curve *out);

/* Sets each row's `mass`, and the `cdf` of its part up to and with that row. */
pm_status pm_find_curve(pm_context *ctx, const pm_curve *c, double *mass, double *cdf);

/* A draw is such a `cdf`, or NaN in a part for which none was found. */
pm_replicator pm_curve_bootstrap(const pm_curve *c);

#endif
