/* Draws of a pool, in which each person has their partner, and each pair is written at both ends.
 */
#ifndef PM_PAIRINGS_H
#define PM_PAIRINGS_H

#include "base/sampler.h"
#include "reduce/blocks.h"

/* Before the blocks of a whole draw: enters the fixed pairs, and leaves everybody else alone. */
void pm_place_fixed_pairs(const pm_blocks *blocks, const pm_batch *batch);

/* After the blocks, which write one end of each pair: writes the other end, and gives whoever took
 * the ghost the entry `alone`. */
void pm_mirror_pairs(int32_t people, int32_t alone, const pm_batch *batch);

/* The log weights of the draws in a column-major matrix; -Inf for one that is no pairing. */
pm_status pm_weigh_pairings(pm_context *ctx, const pm_pool *pool, const int32_t *matching,
                            int32_t count, double *log_product);

#endif
