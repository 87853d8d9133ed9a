/* Look-ahead for an assignment graph. The vertices of one side choose in turn, the largest first,
 * and weigh a slot by how well the turns to come could fill the places that it would have left. A
 * draw may die, and gives only its weight.
 *
 * That takes the slots as independent. If K large ones must all be filled, it steers too hard, by a
 * factor K / (K - 1), and the weights have a tail too heavy for an error bar. So a short trial
 * takes the first of these whose weights are nearly even, or else the evenest: the quicker side
 * chooses; it does so with that factor taken out; the other side chooses. */
#ifndef PM_ASSIGNMENT_LOOKAHEAD_H
#define PM_ASSIGNMENT_LOOKAHEAD_H

#include "base/sampler.h"
#include "graph/balance.h"

pm_status pm_assignment_lookahead(pm_context *ctx, const pm_balance *b, pm_sampler *out);

#endif
