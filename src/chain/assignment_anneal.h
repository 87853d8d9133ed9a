/* Annealed importance sampling (Neal 2001) for an assignment graph. Every place is first so easy to
 * leave empty that all are, and that ease is taken away in stages, with worms between them. */
#ifndef PM_ASSIGNMENT_ANNEAL_H
#define PM_ASSIGNMENT_ANNEAL_H

#include "chain/capacity_worm.h"

/* A run has a spread of about 1.5 / effort. */
pm_status pm_anneal_assignment(pm_context *ctx, const pm_balance *b, const pm_capacity_worm *holes,
                               double effort, pm_sampler *out);

#endif
