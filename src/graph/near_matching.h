/* A matching of a large sparse graph that leaves few rows out, or none, in a few passes. */
#ifndef PM_NEAR_MATCHING_H
#define PM_NEAR_MATCHING_H

#include "graph/graph.h"

/* `m` starts empty. */
pm_status pm_nearly_match(pm_context *ctx, const pm_graph *g, pm_matching *m);

#endif
