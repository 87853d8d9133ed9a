/* The look-ahead proposal for sequential importance sampling, which estimate/sequential.h and
 * estimate/lanes.h share. It starts from the proposal by Sinkhorn's scaling of Beichl and Sullivan
 * (Journal of Computational Physics 1999); the division by R and the refresh below are our own.
 *
 * Row i takes a free column j in proportion to B[i, j] / R[j], where B is the doubly stochastic
 * scaling and R[j] is the sum of the messages m[k, j] of the later rows k. With m = B the table is
 * fixed. A refresh brings the messages up to date with what the draw has left, row after row:
 *
 *   x[j] = B[k, j] / (R[j] - c m[k, j]) for the free columns,
 *   m[k, j] = B[k, j] / (sum(x) - c x[j]).
 *
 * The cavity c = 0 would be Sinkhorn's step, and c = 1 belief propagation, which sees forced moves
 * coming but is far too sure of itself on short cycles with uneven weights.
 *
 * A refresh passes over the rows in reach: those up to the last that shares a column with a row so
 * far. A sampler's `refresh` is how many it may pass over for each row that chooses.
 *
 * Every free column keeps a positive chance, so the table affects the variance and never the mean.
 * A draw from the fixed table reads each edge once, and refreshes add about `refresh` passes. */
#ifndef PM_LOOKAHEAD_H
#define PM_LOOKAHEAD_H

#include "graph/scaling.h"

enum { PM_FIRST_PASSES = 12 }; /* over all rows, from m = B, before any draw */

static inline double pm_cavity(const pm_graph *g) { return g->weight == NULL ? 0.95 : 0.6; }

/* Whether a refresh of `rows` rows is due at this step. `credit` starts at 0. */
static inline bool pm_refresh_due(int32_t refresh, int32_t rows, int64_t *credit) {
  const bool due = refresh > 0 && (*credit += refresh) >= rows;
  if (due) *credit = 0;
  return due;
}

/* For each step of a fixed order, the end of the rows in reach. */
pm_status pm_rows_in_reach(pm_context *ctx, const pm_graph *g, const int32_t *order, int32_t *end);

/* The spread is the variance of a log weight. This guesses it for the fixed table with the rows in
 * this order, as log(1 + relative variance of the weights). */
pm_status pm_order_spread(pm_context *ctx, const pm_scaling *b, const int32_t *order,
                          double *spread);

/* Of a few orders of the block's rows, the one of least spread. `b` is the block's scaling. */
pm_status pm_lookahead_order(pm_context *ctx, const pm_graph *block, const pm_scaling *b,
                             int32_t **out);

#endif
