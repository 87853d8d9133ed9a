/* The search of a block for what an exact method can use. */
#ifndef PM_SURVEY_H
#define PM_SURVEY_H

#include "exact/route.h"

/* Stops once a route is plainly as good as any that it could yet find. No time is spent on
 * improving sweeps that are far past the limit. */
pm_status pm_survey_block(pm_context *ctx, const pm_block *block, pm_demand demand, pm_survey *out);

/* The work of a survey's search for a sweep, if the block still costs more than `limit`. */
double pm_wasted_search(const pm_survey *survey, pm_cost cost, double limit);

/* The best sweep of a connected graph that a search of about `effort` work finds. */
pm_status pm_find_program(pm_context *ctx, const pm_graph *g, double effort, double limit,
                          pm_program *out);

#endif
