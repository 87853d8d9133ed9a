/* Exact moments for a band of n rows, under the uniform law on its matchings. */
#ifndef PM_BAND_MOMENTS_H
#define PM_BAND_MOMENTS_H

#include "graph/graph.h"

typedef struct {
  double log_count, theta_mean, theta_var, log_rho_mean, log_rho_var;
  double log_rho; /* log E[rho], which is log(1 + the relative variance of a weight) */
} pm_moments;

/* rho is that of the Perron sampler, or else of top-down uniform choice. Once the increments
 * settle, further rows cost nothing. */
pm_status pm_band_moments(pm_context *ctx, const pm_graph *band, bool perron, pm_moments *out);

#endif
