/* The turns and receivers of exact/margins.h, and a guess at their cost. */
#ifndef PM_MARGIN_ORDER_H
#define PM_MARGIN_ORDER_H

#include "exact/margin_plan.h"

/* Fills all but the layers. `moves` is rough, and mostly too high. */
pm_status pm_order_margins(pm_context *ctx, const pm_assignment *a, bool rows_take_turns,
                           pm_margins *out);

#endif
