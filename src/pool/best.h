/* The pairings of greatest weight, in order.
 *
 * The best is the cheapest perfect matching (pool/cheapest.h) of pool/cut.h's graph, where an edge
 * costs minus its log weight. In a double both copies then have a best pairing, and a link costs
 * twice as much, since it stands for a person alone in each. Log weights are rounded to 2^-57 times
 * their range times the people, which is about the rounding of their sum.
 *
 * The others follow by Murty's partition (Operations Research 1968). Once the best of a set is
 * known, the rest of that set falls into one part for each choice in it: the pairings that agree
 * with the earlier choices and differ in that one. The best of each part goes into a heap. So each
 * pairing after the first takes a few searches and a copy of the prices for each of its pairs. A
 * search stops as soon as its part can no longer hold one of the pairings that are wanted. */
#ifndef PM_POOL_BEST_H
#define PM_POOL_BEST_H

#include "graph/pool.h"

/* Each person's partner in a best pairing of a listed pool. It is NULL if there is none, or if
 * finding one would take more than `work`. */
pm_status pm_best_pairing(pm_context *ctx, const pm_pool *pool, double work,
                          const int32_t **partner);

/* The `wanted` best of the user's pool, or all if there are fewer: `count` rows of partners. */
pm_status pm_rank_pairings(pm_context *ctx, const pm_pool *whole, int32_t wanted, int32_t *count,
                           int32_t **partner);

#endif
