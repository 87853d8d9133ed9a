/* The weight that some draws put on each entry of driver/edges.h. */
#ifndef PM_TALLY_H
#define PM_TALLY_H

#include "driver/edges.h"

typedef struct {
  const int32_t *matching; /* column-major, a draw in each row; entries of 0 are skipped */
  const double *weight;
  int32_t count, group; /* draws in all, and in each independent group */
} pm_edge_draws;

/* Adds each group's weight on an edge, and its square, to that edge. A vertex gets the weight on
 * its empty places, as a share of index->places. */
pm_status pm_tally_edges(pm_context *ctx, const pm_edge_index *index, const pm_edge_draws *draws,
                         double *sum, double *squares);

#endif
