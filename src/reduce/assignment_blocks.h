/* Preparation for an assignment graph. */
#ifndef PM_ASSIGNMENT_BLOCKS_H
#define PM_ASSIGNMENT_BLOCKS_H

#include "reduce/blocks.h"

/* Blocks are what the edges that are not fixed connect. One that has a single place at each vertex,
 * and none optional, becomes an ordinary block whose rows are those places. */
pm_status pm_split_assignment(pm_context *ctx, pm_blocks *out);

#endif
