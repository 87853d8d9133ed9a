/* Rates per row on a long band. theta counts forced rows, and rho is the uniform probability of a
 * matching over its probability under top-down uniform choice. */
#ifndef PM_BAND_ASYMPTOTICS_H
#define PM_BAND_ASYMPTOTICS_H

#include "band/table.h"

typedef struct {
  double lambda, theta_mean, theta_var, log_rho_mean, log_rho_var, variance_rate;
} pm_rates;

pm_status pm_band_rates(pm_context *ctx, const pm_band_table *b, pm_rates *out);

#endif
