/* Glynn's formula in whole numbers. */
#ifndef PM_WHOLE_H
#define PM_WHOLE_H

#include "base/bigint.h"
#include "graph/graph.h"

/* The permanent is count * 2^shift. */
pm_status pm_dense_whole(pm_context *ctx, const pm_graph *g, mpz_ptr count, int64_t *shift);
double pm_dense_whole_work(const pm_graph *g);

#endif
