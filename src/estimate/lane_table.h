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
  double log_factor;  /* the block's log permanent, less that of `value` */
  pm_lane_step *step; /* n + 1 */
  int32_t *end_row;   /* each step's end of the rows in reach */

  /* For each edge: */
  int32_t *column; /* numbered in order of appearance */
  float *value;    /* B */
  float *entry;    /* B, raised to a floor that keeps the proposal's arithmetic in range */
  float *after;    /* the sum of the entries below it in its column; tiny for the last */
  float *pull;     /* entry / after; huge for the last */

  /* An implicit scaling has too many edges for that. `column` and `value` then hold 0, ..., n - 1
   * and ones, and each row's pulls are worked out from these as it comes: */
  const double *row_factor; /* NULL for the sparse form */
  double *column_sum;       /* of the row factors */
  int32_t *last_step;       /* of each column */
} pm_lane_table;

typedef struct {
  int32_t degree;
  const int32_t *column;
  const float *value, *pull;
} pm_lane_row;

pm_status pm_lane_tables(pm_context *ctx, const pm_scaling *b, const int32_t *order,
                         pm_lane_table *out);

/* The rows of an implicit table, step after step. `left` and `pull` have room for n numbers. */
pm_lane_row pm_implicit_row(const pm_lane_table *t, int32_t step, double *left, float *pull);

static inline pm_lane_row pm_stored_row(const pm_lane_table *t, int32_t step) {
  const int32_t first = t->step[step].start;
  return (pm_lane_row){t->step[step + 1].start - first, t->column + first, t->value + first,
                       t->pull + first};
}

#endif
