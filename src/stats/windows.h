/* Kendall's sums under double truncation, but for the pairs of equal y. */
#ifndef PM_WINDOWS_H
#define PM_WINDOWS_H

#include "stats/stratum.h"

typedef struct {
  int64_t sum, pairs;
} pm_window_sums;

pm_window_sums pm_sum_windows(const pm_stratum *s, pm_strided matching, bool avx2, void *scratch,
                              pm_context *poll);

size_t pm_windows_scratch(int32_t n);
double pm_windows_work(const pm_stratum *s);

#endif
