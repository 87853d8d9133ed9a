/* Exact answers from the states of exact/margins.h. The first two are as in elimination.h. */
#ifndef PM_MARGIN_SUMS_H
#define PM_MARGIN_SUMS_H

#include "base/modular.h"
#include "base/sampler.h"
#include "exact/margins.h"

pm_status pm_margins_count(pm_context *ctx, const pm_margins *m, bool absolute, pm_wide *count);
pm_status pm_margins_residue(pm_context *ctx, const pm_margins *m, const pm_field *f,
                             uint64_t *residue);

/* The chance of each edge, and then each vertex's expected empty places. */
pm_status pm_margins_edges(pm_context *ctx, const pm_margins *m, double *expected);
pm_status pm_margins_sampler(pm_context *ctx, const pm_margins *m, pm_sampler *out);

#endif
