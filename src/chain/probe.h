/* A check on an importance sampler, for weight that its draws would miss.
 *
 * A sample of N weights seldom has one over N times their mean, so it misses the part of the total
 * that such weights carry. That part is the chance that a state drawn from the true law has such a
 * weight (Chatterjee and Diaconis, Annals of Applied Probability 2018). So a few runs of a chain,
 * from starts that are far apart, give some states, the probes, and the sampler weighs those. A
 * probe whose weight is over N times the mean shows that N draws are too few, however even their
 * own weights look. The runs need not mix: one that is stuck can only raise a false alarm.
 *
 * This finds a missed part of about a tenth or more. It costs some 100 rounds and 50 draws. */
#ifndef PM_PROBE_H
#define PM_PROBE_H

#include "base/sampler.h"
#include "chain/chain.h"

/* Sets sampler->log_surprise. Its `weigh` must take a state of the chain. */
pm_status pm_probe_sampler(pm_context *ctx, const pm_chain *chain, pm_sampler *sampler);

#endif
