/* What the driver does for an assignment graph. A draw has a column for each place of each row. */
#ifndef PM_DRIVER_ASSIGNED_H
#define PM_DRIVER_ASSIGNED_H

#include "driver/edges.h"

/* Before and after the blocks are drawn. The second needs scratch for a row's places. */
void pm_place_fixed_edges(const pm_blocks *blocks, const pm_batch *batch);
void pm_sort_partners(const pm_assignment *a, const pm_batch *batch);

/* The log weights of the draws in a column-major matrix; -Inf for one that is no assignment. */
pm_status pm_weigh_assignments(pm_context *ctx, const pm_assignment *a, const int32_t *matching,
                               int32_t count, double *log_product);

/* The functions of driver/edges.h. Each vertex's empty places are numbered after the edges, and
 * are tallied as a share of its places. */
void pm_mark_settled(const pm_blocks *blocks, double *expected);
pm_status pm_mark_assignment(pm_context *ctx, const pm_blocks *blocks, const pm_survey *survey,
                             int32_t number, bool exact, int32_t *block, double *expected);
pm_status pm_tally_assignments(pm_context *ctx, const pm_blocks *blocks, const pm_edge_draws *draws,
                               double *sum, double *squares);

#endif
