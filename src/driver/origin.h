/* A block's part of an allowed matching or assignment of the whole graph. */
#ifndef PM_ORIGIN_H
#define PM_ORIGIN_H

#include "chain/chain.h"
#include "reduce/blocks.h"

/* `matching` is a draw, as R has it. `own_column` is scratch for each column of the graph, and
 * holds nothing negative. */
pm_status pm_find_origin(pm_context *ctx, const pm_blocks *blocks, const pm_block *block,
                         const int32_t *matching, int32_t *own_column, pm_origin *out);

#endif
