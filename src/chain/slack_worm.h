/* The slack worm: a worm (chain/worm.h) for assignment graphs in which each column has one
 * place, as does each optional row. It is faster there than the capacity worm. The method is
 * ours, and vignette("derivations") has the proof.
 *
 * One more row, the slack vertex, holds the empty columns, and each optional row gets a spare
 * column that it takes to be alone. Every step is then the same, with no branch: a free row
 * takes a column and frees its owner. Up to eight open worms take turns, and each begins as a
 * free copy of the slack vertex. The state is an assignment whenever all the free rows are such
 * copies, which is called a closing. Each step is reversible under the product of the held
 * columns' scaled weights, so the chain that is seen only at closings keeps the law of the
 * assignments.
 *
 * Open worms seldom reach a cycle that is far from every empty place. A closed worm does: it
 * gives up one column, and ends when that is taken again. It is undone if it meets the slack
 * vertex.
 *
 * A step takes constant time, by an alias table for each row. The open worms of a round free
 * each place about once. */
#ifndef PM_SLACK_WORM_H
#define PM_SLACK_WORM_H

#include "chain/chain.h"
#include "graph/balance.h"

bool pm_allows_slack_worm(const pm_assignment *a);
pm_status pm_slack_chain(pm_context *ctx, const pm_balance *b, pm_chain *out);

#endif
