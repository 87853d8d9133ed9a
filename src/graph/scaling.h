/* The doubly stochastic scaling B of a block: B[i, j] = weight[i, j] * row(i) * column(j). */
#ifndef PM_SCALING_H
#define PM_SCALING_H

#include "graph/graph.h"

typedef struct {
  pm_graph graph;       /* in sparse form, unless that would take about n^2 entries */
  double *entry;        /* B on each edge of the sparse form; else NULL */
  double *row, *column; /* without it: B[i, j] = row[i] * column[j] */
  double *log_row, *log_column;
  double residual; /* rows sum to 1; this is the sum of the columns' distances from 1 */
} pm_scaling;

/* Signs are ignored. Every edge must lie in a perfect matching. The work is bounded, so on a very
 * long thin graph the residual may stay large; proposals built on it are then poorer, not wrong. */
pm_status pm_scale(pm_context *ctx, const pm_graph *g, pm_scaling *out);

/* The same in about `work`, from any `log_column` that an unfinished scaling had reached. */
pm_status pm_scale_within(pm_context *ctx, const pm_graph *g, double work, const double *start,
                          pm_scaling *out);

/* The block's log permanent, less that of B. */
static inline double pm_log_unscaling(const pm_scaling *b) {
  double sum = 0;
  for (int32_t k = 0; k < b->graph.n; k++) sum -= b->log_row[k] + b->log_column[k];
  return sum;
}

/* B on the k-th edge of a row; never 0. */
static inline double pm_scaled(const pm_scaling *b, int32_t row, int32_t k) {
  return 1e-300 + (b->entry != NULL ? b->entry[b->graph.start[row] + k]
                                    : b->row[row] * b->column[pm_column(&b->graph, row, k)]);
}

#endif
