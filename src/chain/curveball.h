/* A faster chain for tables of 0 and 1 with given margins: the curveball of Strona and others. Two
 * lines pool the cells that just one of them has, and deal them again. */
#ifndef PM_CURVEBALL_H
#define PM_CURVEBALL_H

#include "chain/chain.h"
#include "graph/assignment.h"

/* With a forbidden cell, trades may not reach every table. */
bool pm_allows_trades(const pm_assignment *a);
pm_status pm_trade_chain(pm_context *ctx, const pm_assignment *a, pm_chain *out);

#endif
