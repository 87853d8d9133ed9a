/* Pairing graphs between R and the core. */
#ifndef PM_BRIDGE_POOL_H
#define PM_BRIDGE_POOL_H

#include "bridge/workspace.h"

/* Checks every field of a graph of the kind "pairing", which is `listed`, or "pool". */
const pm_pool *pm_read_pool(pm_workspace *ws, SEXP graph, int32_t people, bool listed);

/* As pm_r_best(), for any weights. */
SEXP pm_best_pairings(pm_workspace *ws, const pm_pool *pool, int32_t wanted);

#endif
