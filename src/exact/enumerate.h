/* All perfect matchings, in lexicographic order of the user's numbers. */
#ifndef PM_ENUMERATE_H
#define PM_ENUMERATE_H

#include "reduce/blocks.h"

/* Stops after `limit` matchings, and sets `count`. Unless `matching` is NULL, it gets them as the
 * rows of a column-major matrix with `limit` rows, and `log_product` the logs of their weights.
 * The search never meets a dead end. The graph must have a perfect matching. */
pm_status pm_enumerate(pm_context *ctx, const pm_blocks *blocks, int64_t limit, int32_t *matching,
                       double *log_product, int64_t *count);

#endif
