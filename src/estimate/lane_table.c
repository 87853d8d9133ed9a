#include "estimate/lane_table.h"

#include <math.h>
#include <string.h>

#include "base/sort.h"
#include "estimate/lookahead.h"

/* The pull of a column on its last row, which must take it if it is still free. */
static const float LAST_CHANCE = 1e22f;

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
    t->step[k + 1] = (pm_lane_step){.start = at};
    t->log_factor -= b->log_row[k] + b->log_column[k];
    pm_tick(ctx, 10.0 * pm_degree(g, row));
  }
  return PM_OK;
}

static pm_status sum_columns(pm_context *ctx, const pm_lane_table *t) {
  float *below;
  PM_NEW(ctx, below, t->n);
  for (int32_t e = t->step[t->n].start - 1; e >= 0; e--) {
    const int32_t j = t->column[e];
    t->after[e] = below[j] == 0 ? 1e-15f : below[j];
    t->pull[e] = below[j] == 0 ? LAST_CHANCE : t->entry[e] / below[j];
    below[j] += t->entry[e];
  }
  return PM_OK;
}

static pm_status implicit_table(pm_context *ctx, const pm_scaling *b, const int32_t *order,
                                pm_lane_table *t) {
  t->row_factor = b->row;
  PM_TRY(pm_identity(ctx, t->n, &t->column));
  PM_NEW(ctx, t->value, t->n);
  PM_NEW(ctx, t->column_sum, t->n);
  PM_NEW(ctx, t->last_step, t->n);
  for (int32_t k = 0; k < t->n; k++) {
    const int32_t row = t->step[k].row = pm_label(order, k);
    t->value[k] = 1;
    for (int32_t j = pm_first(t->graph, row), last = pm_last(t->graph, row); j <= last; j++) {
      t->column_sum[j] += b->row[row];
      t->last_step[j] = k;
    }
    pm_tick(ctx, pm_degree(t->graph, row));
  }
  return PM_OK;
}

/* The column factors cancel. The floor is where the subtraction has no digits left. */
pm_lane_row pm_implicit_row(const pm_lane_table *t, int32_t step, double *left, float *pull) {
  const int32_t row = t->step[step].row;
  const int32_t first = pm_first(t->graph, row), degree = pm_degree(t->graph, row);
  const double factor = t->row_factor[row];
  if (step == 0) memcpy(left, t->column_sum, (size_t)t->n * sizeof *left);
  for (int32_t j = first; j < first + degree; j++) {
    const double after = fabs(left[j] -= factor) + 1e-13 * t->column_sum[j];
    pull[j] = t->last_step[j] == step ? LAST_CHANCE : (float)(factor / after + 1e-12);
  }
  return (pm_lane_row){degree, t->column + first, t->value, pull + first};
}

pm_status pm_lane_tables(pm_context *ctx, const pm_scaling *b, const int32_t *order,
                         pm_lane_table *out) {
  const int32_t n = b->graph.n;
  *out = (pm_lane_table){.graph = &b->graph, .n = n};
  PM_NEW(ctx, out->step, n + 1.0);
  if (b->entry == NULL) return implicit_table(ctx, b, order, out);
  const int32_t edges = b->graph.start[n];
  PM_NEW(ctx, out->column, edges);
  float **const arrays[] = {&out->value, &out->entry, &out->after, &out->pull};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) PM_NEW(ctx, *arrays[k], edges);
  PM_NEW(ctx, out->end_row, n);
  PM_TRY(pm_rows_in_reach(ctx, &b->graph, order, out->end_row));
  const uint64_t mark = pm_mark(ctx);
  PM_TRY(lay_out_rows(ctx, b, order, out));
  PM_TRY(sum_columns(ctx, out));
  pm_release(ctx, mark);
  return PM_OK;
}
