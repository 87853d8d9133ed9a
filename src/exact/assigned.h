/* The exact routes of a block that is an assignment graph: their search, costs and counts. */
#ifndef PM_ASSIGNED_H
#define PM_ASSIGNED_H

#include "base/bigint.h"
#include "exact/route.h"

pm_status pm_survey_assignment(pm_context *ctx, pm_survey *out);

/* Lists the routes that the survey found, and returns their number. */
int32_t pm_assignment_routes(const pm_survey *s, pm_goal goal, pm_cost *cost);

/* `error` is relative, and 0 unless terms cancel. */
pm_status pm_assignment_count(pm_context *ctx, const pm_survey *s, pm_route route, pm_wide *count,
                              double *error);
/* The total is count * 2^shift. */
pm_status pm_assignment_whole(pm_context *ctx, const pm_survey *s, pm_route route, mpz_ptr count,
                              int64_t *shift);

bool pm_has_whole_weights(const pm_assignment *a);
/* A bound on log2 of the total, less `shift`: a power of two that it is a whole multiple of. */
double pm_assignment_bits(const pm_assignment *a, int64_t *shift);

#endif
