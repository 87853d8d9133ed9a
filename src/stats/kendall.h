/* The conditional Kendall statistic (Tsai 1990; Efron and Petrosian 1999).
 *
 * Two rows are comparable when each holds a value in the other's window and the smaller value is
 * an event; for tied values, either. S sums sign(x_i - x_j) sign(y_i - y_j) over such pairs.
 *
 * If censoring depends on x or on entry, the reassignments' S do not vary as the observed one
 * would. Each is then divided by its own standard error. At a value with d events among r rows at
 * risk, the events are a random subset if y is independent of x, whatever the censoring. With a_i
 * the number at risk above row i in x less the number below, the events' sum of a_i has mean 0 and
 * variance d (r - d) / (r (r - 1)) sum(a_i^2), and sum(a_i^2) = (r^3 - sum(t^3)) / 3 over the sizes
 * t of the ties in x. A row censored at that value is at risk there, so this sum over all values
 * is S + T, where T is from the pairs of an event and a censoring that tie. S alone need not have
 * mean 0, so T is added wherever it is large enough to matter.
 */
#ifndef PM_KENDALL_H
#define PM_KENDALL_H

#include <math.h>

#include "stats/windows.h"

typedef struct {
  double sum;            /* S */
  double pairs;          /* the comparable ones, if not studentised */
  double ties, variance; /* if studentised: T, and the variance of S + T */
} pm_kendall_sums;

/* To be `studentised`, the stratum must have no upper limits. */
pm_kendall_sums pm_kendall_of(const pm_stratum *s, pm_strided matching, bool studentised, bool avx2,
                              void *scratch, pm_context *poll);

static inline size_t pm_kendall_scratch(const pm_stratum *s) {
  return s->side == 0 ? pm_windows_scratch(s->n) : 4 * ((size_t)s->n + 64) * sizeof(int32_t);
}

static inline double pm_kendall_work(const pm_stratum *s) {
  return s->side == 0 ? pm_windows_work(s) : 6 * s->n * log2(s->n + 2.0);
}

/* S, and perhaps T, over their standard error. */
double pm_studentise(pm_kendall_sums sums);

#endif
