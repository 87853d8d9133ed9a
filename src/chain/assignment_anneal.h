/* A count of assignments by annealed importance sampling (Neal, Statistics and Computing 2001).
 *
 * Every empty place gets an extra weight, the fugacity (chain/capacity_worm.h). It is first so
 * large that all places are empty, a state whose weight is known, and it falls to 0 in stages.
 * Each stage multiplies the run's weight by the change in the state's weight, and then runs open
 * worms that keep the new law. The mean weight is the count however badly the worms mix, but for
 * the share of 1e-12 that the first law gives to states with an edge. For n places, a run has
 * about 4 n stages for each unit of effort, and a stage takes about n steps. */
#ifndef PM_ASSIGNMENT_ANNEAL_H
#define PM_ASSIGNMENT_ANNEAL_H

#include "base/sampler.h"
#include "chain/capacity_worm.h"

/* A run's log weight has a variance of about 1.5 / effort. */
pm_status pm_anneal_assignment(pm_context *ctx, const pm_balance *b, const pm_capacity_worm *worm,
                               double effort, pm_sampler *out);

#endif
