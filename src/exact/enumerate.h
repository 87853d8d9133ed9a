/* All perfect matchings or assignments of a graph, by backtracking with a test of feasibility (as
 * in Fukuda and Matsui, Applied Mathematics Letters 1994). They come in lexicographic order of the
 * user's numbers, with an empty place last.
 *
 * The search holds one matching that agrees with its choices so far. Any other such matching
 * differs from it by alternating cycles, so a further choice can be completed exactly when the
 * matching at hand has it, or a cycle that avoids the earlier choices brings it in. Only those
 * choices are made, so there are no dead ends. The cycles are those of graph/completion.h for a
 * square graph, and of graph/flow.h for an assignment graph. Between two results there are at worst
 * O(edges) searches for a cycle, each in linear time; usually only the last few rows change. */
#ifndef PM_ENUMERATE_H
#define PM_ENUMERATE_H

#include "reduce/blocks.h"

/* Stops after `limit` matchings, and sets `count`. Unless `matching` is NULL, it gets them as the
 * rows of a column-major matrix with `limit` rows, and `log_product` the logs of their weights.
 * The graph may have any form, and must have a perfect matching or an assignment. */
pm_status pm_enumerate(pm_context *ctx, const pm_blocks *blocks, int64_t limit, int32_t *matching,
                       double *log_product, int64_t *count);

#endif
