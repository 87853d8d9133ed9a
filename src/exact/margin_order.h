/* The order of the choosers and the receivers in exact/margins.h, and a guess at its cost. Both are
 * heuristics of our own.
 *
 * Any order of the choosers gives the same answer. Those that tell receivers apart go first, so
 * that classes merge early. The receivers are sorted by their weights, read from the last turn
 * back. A class is a set with the same weights from some turn on, so its members are then
 * consecutive at every turn.
 *
 * The guess looks at up to a dozen turns. It counts the lists of places that each class could have,
 * multiplies by the moves of a typical state, and allows for the fixed sum of all the places by the
 * peak of a normal density. The whole takes O(turns * receivers * log(receivers)). */
#ifndef PM_MARGIN_ORDER_H
#define PM_MARGIN_ORDER_H

#include "exact/margin_plan.h"

/* Fills all but the layers. `moves` is rough, and mostly too high. */
pm_status pm_order_margins(pm_context *ctx, const pm_assignment *a, bool rows_take_turns,
                           pm_margins *out);

#endif
