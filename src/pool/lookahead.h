/* Sequential importance sampling for the count of a listed pool. The proposal is our own, and is
 * that of estimate/lookahead.h for pairs without sides.
 *
 * People choose in breadth-first order, but whoever must be served and has one choice left goes
 * next. With B from pool/scaling.h, let r_w be the sum of B_wu over the people u who are still
 * free. Person v stays alone in proportion to B_vv, and takes w in proportion to B_vw / (B_ww + c
 * r_w). That is the factor that a new scaling of the free people would give w if those around it
 * had the factor c, and c is set to what this gives v's neighbours on average. So somebody with few
 * choices left is favoured.
 *
 * Every pairing can be drawn, so a draw's weight over its chance has the count as its mean. A draw
 * that leaves somebody unserved has weight 0. A draw takes a few steps for each pair. The variance
 * is small on a dense pool; on a sparse one it grows exponentially with the people. */
#ifndef PM_POOL_LOOKAHEAD_H
#define PM_POOL_LOOKAHEAD_H

#include "base/sampler.h"
#include "pool/scaling.h"

/* It gives weights only. Its `weigh` takes each person's partner, a ghost's too. */
pm_status pm_pool_lookahead(pm_context *ctx, const pm_pool_scaling *b, pm_sampler *out);

#endif
