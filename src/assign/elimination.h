/* Exact answers for an assignment graph, from a table of all states that follows a schedule. Its
 * cost is exponential in the open vertices, and so at worst in the smaller side. */
#ifndef PM_ELIMINATION_H
#define PM_ELIMINATION_H

#include "assign/schedule.h"
#include "base/modular.h"
#include "base/sampler.h"

/* With `absolute`, the weights lose their signs. */
pm_status pm_elimination_count(pm_context *ctx, const pm_schedule *s, bool absolute,
                               pm_wide *count);
pm_status pm_elimination_residue(pm_context *ctx, const pm_schedule *s, const pm_field *f,
                                 uint64_t *residue);

/* The chance of each edge, and then each vertex's expected empty places. */
pm_status pm_elimination_edges(pm_context *ctx, const pm_schedule *s, double *expected);
pm_status pm_elimination_sampler(pm_context *ctx, const pm_schedule *s, pm_sampler *out);

#endif
