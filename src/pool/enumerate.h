/* All pairings of a pool, by the backtracking of exact/enumerate.h with a test by blossoms.
 *
 * The first person who is still free takes each partner in turn, and last stays alone. The search
 * holds one perfect matching of pool/cut.h's graph that agrees with its choices. A new pair frees
 * the two old mates, and can be completed exactly when an alternating path joins those. So there
 * are no dead ends, and a choice costs at most one search of pool/blossom.h. */
#ifndef PM_POOL_ENUMERATE_H
#define PM_POOL_ENUMERATE_H

#include "graph/pool.h"

/* As pm_enumerate(), for the user's pool. */
pm_status pm_enumerate_pool(pm_context *ctx, const pm_pool *whole, int64_t limit, int32_t *matching,
                            double *log_product, int64_t *count);

/* Writes one row of a column-major matrix of draws. */
void pm_write_pairing(const int32_t *partner, int32_t people, int32_t *matching, int64_t stride);

#endif
