/* A fractional assignment that is exactly feasible, near chances that are only nearly so.
 *
 * Each edge gets a share from 0 to 1, held as a whole number of small units so that sums are exact.
 * A vertex's load, the sum of its shares, must lie from its least load to its places. A fault is
 * the amount by which a load breaks that rule. Faults are mended along the trees of breadth-first
 * searches, from the leaves to the roots.
 *
 * The first rounds pool the faults at vertices with many empty places, or cancel them against each
 * other. They use only shares that are a margin away from 0 and 1, since the others may have
 * extreme weights, and the margin falls from round to round. What is left is pushed along any
 * alternating paths to vertices that have room, as in the push-relabel method for flows. A round
 * takes a pass over the edges. */
#ifndef PM_FRACTIONAL_H
#define PM_FRACTIONAL_H

#include "graph/assignment.h"

/* The units in a share of 1. */
#define PM_WHOLE (INT64_C(1) << 31)

typedef struct {
  int64_t *share, *load; /* of each edge; of each vertex */
  bool feasible;         /* false if the rounds or the work ran out first */
} pm_fractional;

pm_status pm_make_fractional(pm_context *ctx, const pm_assignment *a, const double *chance,
                             double work, pm_fractional *out);

#endif
