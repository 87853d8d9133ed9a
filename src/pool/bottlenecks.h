/* The groups of a pool's people who cannot all be served, as the lines of graph/bottlenecks.h.
 *
 * A group's members are some odd circles (pool/pairing.h), and its partners are the people outside
 * them whom they may take. Circles that share a partner are in one group, and in a pool that is too
 * large to list all circles are. A circle needs one partner, which is shown as one place at its
 * first member, and a partner has one place. A partner's vertex is its number plus that of the
 * people. */
#ifndef PM_POOL_BOTTLENECKS_H
#define PM_POOL_BOTTLENECKS_H

#include "graph/bottlenecks.h"

/* A group's members come circle by circle. If one person must sit out, there are no lines unless
 * more than one would. */
pm_status pm_pool_bottlenecks(pm_context *ctx, const pm_pool *whole, double most_listed,
                              pm_bottlenecks *out);

#endif
