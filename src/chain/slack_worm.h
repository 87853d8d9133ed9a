/* The slack worm: a worm (chain/worm.h) for assignment graphs in which most columns, and most
 * optional rows, have few places. It is faster there than the capacity worm. The method is ours,
 * and vignette("derivations") has the proof.
 *
 * One more row, the slack vertex, holds the empty places of the columns, and each optional row gets
 * a spare column that it takes to be alone. Every step is then the same: a free row takes a place
 * and frees its owner. Up to eight open worms take turns, and each begins as a free copy of the
 * slack vertex. The state is an assignment whenever all the free rows are such copies, which is
 * called a closing. Each step is reversible under the product of the held places' scaled weights,
 * so the chain that is seen only at closings keeps the law of the assignments. At a column of
 * several places a step may be refused, which keeps a row from holding two of them and corrects for
 * the orders in which they can be filled.
 *
 * Open worms seldom reach a cycle that is far from every empty place. A closed worm does: it
 * gives up one place, and ends when that is taken again. It is undone if it meets the slack
 * vertex.
 *
 * A step takes constant time (chain/slack_tables.h), or a look at each place of a column that has
 * several. The open worms of a round free each place about once. */
#ifndef PM_SLACK_WORM_H
#define PM_SLACK_WORM_H

#include "chain/chain.h"
#include "graph/balance.h"

/* Whether the block has no least loads, and a step would look at only a few places, on average. */
bool pm_allows_slack_worm(const pm_assignment *a);
/* Whether it is likely to be faster than the capacity worm. */
bool pm_suits_slack_worm(const pm_assignment *a);
pm_status pm_slack_chain(pm_context *ctx, const pm_balance *b, pm_chain *out);

#endif
