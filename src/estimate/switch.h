/* The switch chain (Diaconis, Graham and Holmes 2001). A step picks two rows at random, possibly
 * the same, and swaps their columns if that is allowed; with weights, by Metropolis's rule. A
 * refused move counts as a step. Every draw is a chain of its own from one fixed matching. */
#ifndef PM_SWITCH_H
#define PM_SWITCH_H

#include "base/sampler.h"
#include "graph/blocks.h"

/* It works on the whole graph, not block by block. */
pm_status pm_switch_chain(pm_context *ctx, const pm_blocks *blocks, int64_t steps, pm_sampler *out);

#endif
