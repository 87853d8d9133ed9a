/* The reduction of an assignment graph to its blocks.
 *
 * An assignment is a flow (graph/flow.h), and two flows differ by cycles of the residual graph. So
 * an edge between two of its strong components is in every assignment or in none, and a vertex
 * outside the slack vertex's component always has the same number of empty places. After the flow
 * is found, the split takes linear time. */
#ifndef PM_ASSIGNMENT_BLOCKS_H
#define PM_ASSIGNMENT_BLOCKS_H

#include "reduce/blocks.h"

/* Blocks are what the edges that are not fixed connect. One that has a single place at each vertex,
 * and none optional, becomes an ordinary block whose rows are those places. */
pm_status pm_split_assignment(pm_context *ctx, pm_blocks *out);

#endif
