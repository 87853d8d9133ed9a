/* A faster worm for assignment graphs in which each column has one place, as does each optional
 * row.
 *
 * One more row, the hub, holds the empty columns, and each optional row gets a spare column that it
 * takes to be alone. Every step is then the same, with no branch: the free row takes a column and
 * frees its owner. The state is an assignment whenever only the hub is free.
 *
 * Such open worms seldom reach a cycle that is far from every empty place. A closed worm does: it
 * gives up one column, and ends when that is taken again. It is undone if it meets the hub. */
#ifndef PM_SLACK_WORM_H
#define PM_SLACK_WORM_H

#include "chain/chain.h"
#include "graph/balance.h"

bool pm_allows_hub(const pm_assignment *a);
pm_status pm_hub_chain(pm_context *ctx, const pm_balance *b, pm_chain *out);

#endif
