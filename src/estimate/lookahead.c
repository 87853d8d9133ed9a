#include "estimate/lookahead.h"

#include <math.h>

#include "base/sort.h"
#include "graph/levels.h"
#include "graph/order.h"

pm_status pm_rows_in_reach(pm_context *ctx, const pm_graph *g, const int32_t *order, int32_t *end) {
  int32_t *last;
  PM_NEW(ctx, last, g->n);
  for (int32_t k = 0; k < g->n; k++)
    for (int32_t e = g->start[pm_label(order, k)]; e < g->start[pm_label(order, k) + 1]; e++)
      last[g->column[e]] = k;
  for (int32_t k = 0, reach = 0; k < g->n; k++) {
    for (int32_t e = g->start[pm_label(order, k)]; e < g->start[pm_label(order, k) + 1]; e++)
      reach = pm_max(reach, last[g->column[e]]);
    end[k] = reach + 1;
  }
  pm_free(ctx, last);
  return PM_OK;
}

/* A row's weight varies with the sum of its free columns' pulls. Column j is free with chance R[j];
 * the columns are taken as independent, but for the number that are free, which is fixed. */
pm_status pm_order_spread(pm_context *ctx, const pm_scaling *b, const int32_t *order,
                          double *spread) {
  const pm_graph *const g = &b->graph;
  double *to_come, open = 1e-9; /* the sum of R (1 - R) */
  PM_NEW(ctx, to_come, g->n);
  *spread = 0;
  for (int32_t step = g->n - 1; step >= 0; step--) {
    const int32_t row = pm_label(order, step), degree = pm_degree(g, row);
    double sum = 0, squares = 0;
    for (int32_t k = 0; k < degree; k++) {
      double *const own = to_come + pm_column(g, row, k);
      const double entry = pm_scaled(b, row, k), chance = *own + entry;
      const double variance = chance * (chance < 1 ? 1 - chance : 0), pull = entry / chance;
      open += variance - *own * (*own < 1 ? 1 - *own : 0);
      sum += variance * pull;
      squares += variance * pull * pull;
      *own = chance;
    }
    *spread += fmax(0, squares - sum * sum / fmax(open, 1e-9));
    pm_tick(ctx, 10.0 + 5.0 * degree);
  }
  pm_free(ctx, to_come);
  return PM_OK;
}

/* Rows with few likely columns first. */
static pm_status order_by_breadth(pm_context *ctx, const pm_scaling *b, int32_t **out) {
  const pm_graph *const g = &b->graph;
  int32_t *breadth, largest = 0;
  PM_TRY(pm_identity(ctx, g->n, out));
  PM_NEW(ctx, breadth, g->n);
  for (int32_t i = 0; i < g->n; i++) {
    double squares = 0;
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++) squares += b->entry[e] * b->entry[e];
    breadth[i] = (int32_t)fmin(4 / squares, 1e6);
    largest = pm_max(largest, breadth[i]);
  }
  return pm_sort_by(ctx, *out, g->n, breadth, largest);
}

pm_status pm_lookahead_order(pm_context *ctx, const pm_graph *block, const pm_scaling *b,
                             int32_t **out) {
  int32_t *order[3] = {NULL};
  double least = INFINITY;
  if (block->form == PM_SPARSE) {
    PM_TRY(pm_narrow_order(ctx, block, 1e6, 1e12, order));
    PM_TRY(order_by_breadth(ctx, b, order + 1));
    PM_NEW(ctx, order[2], block->n);
    for (int32_t k = 0; k < block->n; k++) order[2][k] = order[0][block->n - 1 - k];
  } else {
    PM_TRY(pm_interval_order(ctx, block, false, order));
    PM_TRY(pm_interval_order(ctx, block, true, order + 1));
  }
  for (int32_t k = 0; k < 3 && order[k] != NULL; k++) {
    double spread = 0;
    PM_TRY(pm_order_spread(ctx, b, order[k], &spread));
    if (k > 0 && !(spread < 0.95 * least)) continue;
    least = spread;
    *out = order[k];
  }
  return PM_OK;
}
