/* All assignments of a graph, in lexicographic order with an empty place last. */
#ifndef PM_LISTING_H
#define PM_LISTING_H

#include "reduce/blocks.h"

/* As pm_enumerate(). */
pm_status pm_list_assignments(pm_context *ctx, const pm_blocks *blocks, int64_t limit,
                              int32_t *matching, double *log_product, int64_t *count);

#endif
