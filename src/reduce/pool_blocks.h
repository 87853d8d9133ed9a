/* The reduction of a pool (graph/pool.h) to its blocks.
 *
 * The included pairs are taken out, and pool/sift.h drops the pairs that no pairing uses. The
 * connected parts of what is left are independent. The bipartite parts together are an assignment
 * graph, which reduce/assignment_blocks.h splits, so that its routes and methods serve them. Each
 * other part is a block that is a pool. Every block numbers both its rows and its columns by the
 * user's people, and writes each pair of a draw at one end only.
 *
 * If everybody may take more than half of the people, then any two can be taken out and Dirac's
 * theorem still gives the others a cycle through them all. So every pair is usable, and the pool is
 * one block at sight. A pool that is too large to list is one block in any case. */
#ifndef PM_POOL_BLOCKS_H
#define PM_POOL_BLOCKS_H

#include "reduce/blocks.h"

/* A pool's pairs are listed, to look for its structure, if there are at most this many. */
#define PM_MOST_LISTED_PAIRS 5e6

/* Without a pairing, out->matching.crowded_count is 1. Otherwise out->settled.filling has each
 * person's fixed partner: the person's own number if they are always alone, and PM_NO_PARTNER if
 * they are in a block. */
pm_status pm_split_pool(pm_context *ctx, pm_blocks *out);

#endif
