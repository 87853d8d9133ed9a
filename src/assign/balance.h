/* A scaling of an assignment graph under which every vertex expects to fill its places.
 *
 * Each vertex has a potential, and multiplies the weights of its edges and its empty places by the
 * exponential of that. Every assignment gains the same factor, so their law is unchanged. With
 * single places this is Sinkhorn's scaling. An edge between two vertices of several places each
 * could then be counted twice, so its scaled weight is read as odds.
 *
 * The potentials minimise a convex function, whose gradient is the places that each vertex expects
 * to fill less those that it has. Sinkhorn's passes balance one vertex at a time, in linear time.
 * Where they crawl, Newton's steps join in. Sharp weights are reached in stages: they are raised to
 * a small power, which each stage doubles. */
#ifndef PM_BALANCE_H
#define PM_BALANCE_H

#include "graph/assignment.h"

typedef struct {
  const pm_assignment *graph;
  double *edge, *alone; /* the scaled weights */
  double log_factor;    /* an assignment's weight over its scaled one */
  /* Scaled weights are cut to a range that doubles hold with ease, which changes no result once the
   * scaling has converged. This says that some were cut and it has not, so results are in doubt. */
  bool unsound;
} pm_balance;

pm_status pm_find_balance(pm_context *ctx, const pm_assignment *a, pm_balance *out);

/* The chance of an edge, as the scaling sees it. */
double pm_balanced_chance(const pm_balance *b, int32_t e);

/* Proven bounds on the log of the total weight. */
pm_status pm_bound_assignments(pm_context *ctx, const pm_balance *b, double *lower, double *upper);

#endif
