/* The number of matchings of a band. */
#ifndef PM_BAND_COUNT_H
#define PM_BAND_COUNT_H

#include "base/bigint.h"
#include "graph/graph.h"

pm_status pm_band_log_count(pm_context *ctx, const pm_graph *band, double *log_count);
/* All the digits: row by row, or by jumping along the recurrence, whichever is less work. */
pm_status pm_band_count(pm_context *ctx, const pm_graph *band, mpz_ptr count);

/* Infinite past the limit on states. */
double pm_band_log_count_work(const pm_graph *band);
double pm_band_count_work(const pm_graph *band);
double pm_band_log_count_bytes(const pm_graph *band);
double pm_band_count_bytes(const pm_graph *band);
/* An upper bound on the binary digits of the count. */
double pm_band_bits(const pm_graph *band);

#endif
