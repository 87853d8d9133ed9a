/* Prices and a flow that are nearly best, by the auction algorithm with epsilon-scaling (Bertsekas,
 * Annals of Operations Research 1988). best/network.h defines the terms.
 *
 * An active vertex with a need bids: it takes its edges of greatest value, and raises its price
 * until the best that it did not take has a priced log weight of epsilon. A passive vertex that
 * then has too much lowers its price, and lets its cheapest partners go. A round of bidding begins
 * with no flow, and ends when few needs are left. The next round has a smaller epsilon, and keeps
 * the prices. Where vertices are optional the sides change roles after a round, since a passive
 * vertex whose price fell too far is left with a need (Bertsekas and Castanon 1992).
 *
 * The result is only a start for best/paths.h, and nothing depends on how good it is. Passive
 * vertices are left with no more than their places, and in complementary slackness with their empty
 * ones. A round usually takes a few dozen bids for each place, and is cut short past a limit. */
#ifndef PM_AUCTION_H
#define PM_AUCTION_H

#include "best/network.h"

/* `scale` is about how far prices may have to move. Returns PM_TOO_LARGE if a round would begin
 * after the context has spent more than `deadline`. */
pm_status pm_hold_auction(pm_context *ctx, pm_flow_network *n, double scale, double round_work,
                          double deadline);

#endif
