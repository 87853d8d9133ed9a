/* A scaling of an assignment graph under which every vertex expects to fill its places.
 *
 * With single places it is Sinkhorn's. An edge between two vertices of several places each could be
 * counted twice by that, so its scaled weight is read as odds. */
#ifndef PM_BALANCE_H
#define PM_BALANCE_H

#include "graph/assignment.h"

typedef struct {
  const pm_assignment *graph;
  double *edge, *alone; /* the scaled weights */
  double log_factor;    /* an assignment's weight over its scaled one */
} pm_balance;

/* Scaled weights are cut to a range that doubles hold with ease. That changes no result once the
 * scaling has converged; if it has not, and some were cut, the status is PM_INACCURATE. */
pm_status pm_find_balance(pm_context *ctx, const pm_assignment *a, pm_balance *out);

/* Proven bounds on the log of the total weight. */
pm_status pm_bound_assignments(pm_context *ctx, const pm_balance *b, double *lower, double *upper);

#endif
