#include "estimate/lane_table.h"

#include <math.h>

#include "graph/blocks.h"

static pm_status lay_out_rows(pm_context *ctx, const pm_scaling *b, const int32_t *order,
                              pm_lane_table *t) {
  const pm_graph *const g = t->graph;
  int32_t *number, columns = 0;
  PM_NEW(ctx, number, t->n);
  for (int32_t k = 0, at = 0; k < t->n; k++) {
    const int32_t row = t->step[k].row = pm_label(order, k);
    for (int32_t e = g->start[row]; e < g->start[row + 1]; e++, at++) {
      if (number[g->column[e]] == 0) number[g->column[e]] = ++columns;
      t->column[at] = number[g->column[e]] - 1;
      t->value[at] = (float)(b->entry[e] + 1e-30);
      t->entry[at] = (float)(b->entry[e] + 1e-10);
    }
    t->step[k + 1] = (pm_lane_step){.start = at, .end_column = columns};
    t->log_factor -= b->log_row[k] + b->log_column[k];
    pm_tick(ctx, 10.0 * pm_degree(g, row));
  }
  return PM_OK;
}

static pm_status sum_columns(pm_context *ctx, const pm_lane_table *t) {
  int32_t *end_row;
  PM_NEW(ctx, end_row, t->n);
  for (int32_t k = t->n - 1; k >= 0; k--)
    for (int32_t e = t->step[k].start; e < t->step[k + 1].start; e++) {
      const int32_t j = t->column[e];
      const bool last = end_row[j] == 0;
      if (last) end_row[j] = k + 1;
      t->after[e] = last ? 1e-15f : t->whole[j];
      t->pull[e] = last ? 1e22f : t->entry[e] / t->after[e];
      t->whole[j] += t->entry[e];
    }
  /* So far, step[k].end_column counts the columns of the rows before k. */
  for (int32_t k = 0, reach = 0, first = 0; k < t->n; k++) {
    for (int32_t e = t->step[k].start; e < t->step[k + 1].start; e++)
      reach = pm_max(reach, end_row[t->column[e]]);
    while (end_row[first] <= k) first++;
    t->step[k].end_row = reach;
    t->step[k].first_column = first;
    t->step[k].end_column = t->step[reach].end_column;
  }
  return PM_OK;
}

pm_status pm_lane_tables(pm_context *ctx, const pm_scaling *b, const int32_t *order,
                         pm_lane_table *out) {
  const int32_t n = b->graph.n, edges = b->graph.start[n];
  *out = (pm_lane_table){.graph = &b->graph, .n = n};
  PM_NEW(ctx, out->step, n + 1.0);
  PM_NEW(ctx, out->column, edges);
  PM_NEW(ctx, out->whole, n);
  float **const arrays[] = {&out->value, &out->entry, &out->after, &out->pull};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) PM_NEW(ctx, *arrays[k], edges);
  const uint64_t mark = pm_mark(ctx);
  PM_TRY(lay_out_rows(ctx, b, order, out));
  PM_TRY(sum_columns(ctx, out));
  pm_release(ctx, mark);
  return PM_OK;
}
