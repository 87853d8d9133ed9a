/* Proven bounds on the log permanent of a block with non-negative weights. */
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
