/* The distribution of theta, the number of forced rows, over the matchings of a band. */
#ifndef PM_BAND_THETA_H
#define PM_BAND_THETA_H

#include "band/table.h"

/* A bound on theta: a forced row moves s down, and the others at most t up. */
static inline int32_t pm_most_theta(int32_t n, int32_t s, int32_t t) {
  return s == 0 ? n : (int32_t)((int64_t)n * t / ((int64_t)s + t));
}

/* The log of the number of matchings with each theta from 0 to that bound. */
pm_status pm_band_theta(pm_context *ctx, const pm_band_table *b, int32_t n, double *log_count);

#endif
