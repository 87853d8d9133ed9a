/* The conditional Kendall statistic (Tsai 1990; Efron and Petrosian 1999).
 *
 * The columns of an interval graph are the values y in ascending order, and its rows the windows.
 * Two rows are comparable when each holds a value in the other's window and the smaller value is
 * an event; for tied values, either. S sums sign(x_i - x_j) sign(y_i - y_j) over such pairs. */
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
  double work;          /* for one matching: O(n log n) if one-sided, else O(edges) */
  size_t scratch;
  bool avx2;
} pm_kendall;

pm_status pm_plan_kendall(pm_context *ctx, const pm_graph *g, const int32_t *x, const int32_t *y,
                          const int32_t *event, pm_kendall *out);

/* S for the matching whose row i has column matching[i * stride], numbered from 1. `pairs`, unless
 * NULL, gets the number of comparable pairs. */
double pm_kendall_score(const pm_kendall *k, const int32_t *matching, int64_t stride, void *scratch,
                        pm_context *poll, double *pairs);

#endif
