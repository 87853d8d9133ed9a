/* All valid assignments of a table under a rule on loops, from loop/listing.h. */
#ifndef PM_LOOP_ENUMERATE_H
#define PM_LOOP_ENUMERATE_H

#include "loop/rules.h"

/* As pm_enumerate(), but in no useful order. `fixed` is a filling of the whole table with only its
 * included pairs. If the assignments are only counted and the search gives up, `count` is -1. */
pm_status pm_enumerate_loops(pm_context *ctx, const pm_loops *loops, const int32_t *fixed,
                             int64_t limit, int32_t *matching, double *log_product, int64_t *count);

#endif
