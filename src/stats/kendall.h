/* The conditional Kendall statistic (Tsai 1990; Efron and Petrosian 1999).
 *
 * The columns of an interval graph are the values y in ascending order, and its rows the windows.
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

#include "graph/graph.h"

typedef struct {
  pm_graph graph;
  const int32_t *x;     /* ranks from 1 to at most n, for each row */
  const int32_t *y;     /* ranks, for each column */
  const int32_t *event; /* 0 or 1, for each column */
  int32_t side;         /* 1 if no row has an upper limit, -1 if none has a lower; else 0 */
  int32_t *entering;    /* one-sided: the rows in the order in which the scan reaches them */
  double tied_pairs;    /* the comparable pairs of equal y, which every matching has */
  bool studentised;     /* it needs side = 1, and events before censorings among tied values */
  double work;          /* for one matching: O(n log n) if one-sided, else O(edges) */
  size_t scratch;
  bool avx2;
} pm_kendall;

typedef struct {
  double sum;            /* S */
  double pairs;          /* the comparable ones, if not studentised */
  double ties, variance; /* if studentised: T, and the variance of S + T */
} pm_kendall_sums;

/* Completes a statistic whose graph, x, y, event and studentised are set. */
pm_status pm_plan_kendall(pm_context *ctx, pm_kendall *k);

/* For the matching whose row i has column matching[i * stride], numbered from 1. */
pm_kendall_sums pm_kendall_of(const pm_kendall *k, const int32_t *matching, int64_t stride,
                              void *scratch, pm_context *poll);

/* What the test compares: S, or its studentised form. */
double pm_kendall_score(const pm_kendall *k, pm_kendall_sums sums);

#endif
