/* What look-ahead reads as it goes down a fixed order of rows, in floats for the vector lanes. */
#ifndef PM_LANE_TABLE_H
#define PM_LANE_TABLE_H

#include "graph/scaling.h"

typedef struct {
  int32_t row, start; /* the block's row, and its first edge */

} pm_lane_step;

typedef struct {
  const pm_graph *graph;
  int32_t n;
  pm_lane_step *step; /* n + 1 */
  int32_t *end_row;   /* each step's end of the rows in reach */
                      /* For each edge: */
  int32_t *column;    /* numbered in order of appearance */
  float *value;       /* B */
  float *entry;       /* B, raised to a floor that keeps the proposal's arithmetic in range */
  float *after;       /* the sum of the entries below it in its column; tiny for the last */
  float *pull;        /* entry / after; huge for the last */

  double log_factor; /* the block's log permanent, less that of B */
} pm_lane_table;

pm_status pm_lane_tables(pm_context *ctx, const pm_scaling *b, const int32_t *order,
                         pm_lane_table *out);

#endif
