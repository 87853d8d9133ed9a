/* A scaling of an assignment graph under which every vertex expects to fill its places.
 *
 * Each vertex has a potential, and multiplies the weights of its edges and its empty places by the
 * exponential of that. Every assignment gains the same factor, so their law is unchanged. With
 * single places this is Sinkhorn's scaling. An edge between two vertices of several places each
 * could then be counted twice, so a scaled weight x there is read as odds: a chance of x / (1 + x).
 *
 * The potentials u minimise a convex function: the sum over the edges of x, or of log(1 + x) where
 * x is odds, plus a like term for each vertex's empty places, less the sum of u times the places.
 * Its gradient is the places that each vertex expects to fill less those that it has. Sinkhorn's
 * passes balance one vertex at a time, in linear time, and Newton's steps join in where those gain
 * little. Sharp weights, whose logs span a wide range, are reached in stages: they are raised to a
 * small power, which each stage doubles. */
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

/* With `work` below INFINITY, the stages share about that much, and the scaling may be rough. */
pm_status pm_find_balance(pm_context *ctx, const pm_assignment *a, double work, pm_balance *out);

/* The chance of an edge, as the scaling sees it. */
double pm_balanced_chance(const pm_balance *b, int32_t e);

/* Bounds on the log of the total weight: below, that of one assignment; above, the total if each
 * row chose as if it were the only one, which counts every assignment and more. */
pm_status pm_bound_assignments(pm_context *ctx, const pm_balance *b, double *lower, double *upper);

#endif
