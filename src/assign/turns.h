/* Look-ahead for an assignment graph. Rows choose in turn, the largest first, and weigh a column by
 * how well the rows to come could fill the places that it would have left. A draw may die, and
 * gives only its weight. */
#ifndef PM_TURNS_H
#define PM_TURNS_H

#include "assign/balance.h"
#include "base/sampler.h"

pm_status pm_turns_sampler(pm_context *ctx, const pm_balance *b, pm_sampler *out);

#endif
