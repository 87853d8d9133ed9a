/* Dense blocks by a table over all sets S of columns: the permanent of the last |S| rows on S.
 * It takes 8 * 2^n bytes and has no subtraction, so it serves where Glynn's formula cannot. */
#ifndef PM_SUBSETS_H
#define PM_SUBSETS_H

#include "base/sampler.h"
#include "graph/graph.h"

enum { PM_SUBSETS_MAX = 30 };

pm_status pm_subsets_sampler(pm_context *ctx, const pm_graph *g, pm_sampler *out);
/* The probability of each edge of a sparse graph. */
pm_status pm_subsets_edges(pm_context *ctx, const pm_graph *g, double *probability);

#endif
