/* Proven bounds on the log permanent of a block with non-negative weights.
 *
 * The upper bound is Bregman's (1973) from the degrees of an unweighted graph, or its extension by
 * Soules (2003) applied to the doubly stochastic scaling. The lower bound is the best of three: van
 * der Waerden's (proved by Egorychev and by Falikman, 1981) and Schrijver's (1998), both applied to
 * the scaling and reduced to allow for its residual; and the weight of the matchings that stay
 * inside some disjoint, full square submatrices. Each bound takes a pass or two over the edges;
 * Soules' also sorts each row, and the squares need one perfect matching. */
#ifndef PM_BOUNDS_H
#define PM_BOUNDS_H

#include "graph/scaling.h"
#include "graph/structure.h"

typedef struct {
  double lower, upper;
} pm_bounds;

/* The scaling need not have converged. Without weights it may be NULL. */
pm_status pm_bound_permanent(pm_context *ctx, const pm_block *block, const pm_scaling *b,
                             pm_bounds *out);

#endif
