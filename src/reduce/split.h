/* The reduction of a graph to its blocks, by the decomposition of Dulmage and Mendelsohn (1958).
 *
 * Take one perfect matching, and let each column lead to the other columns of its row. Any other
 * perfect matching differs from it by cycles of that directed graph. So an edge between two strong
 * components is in none, the components are independent, and a component of one row is a forced
 * pair. After the matching is found, the split takes linear time. */
#ifndef PM_SPLIT_H
#define PM_SPLIT_H

#include "reduce/blocks.h"

/* For a graph in any form. If it has no perfect matching, out->matching has a Hall violator. If
 * it has included pairs, out->matching has the columns of the fixed rows only. */
pm_status pm_prepare(pm_context *ctx, const pm_graph *g, const int32_t *label, pm_blocks *out);

#endif
