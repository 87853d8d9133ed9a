#include "graph/piece.h"

/* Marks the columns of the piece in `place`, and returns their number. */
static int32_t reach(const pm_graph *g, const int32_t *row_of, double edges, int32_t *queue,
                     int32_t *place) {
  int32_t size = place[queue[0]] = 1;
  for (int32_t head = 0; head < size && edges > 0; head++)
    for (int32_t i = row_of[queue[head]], k = 0; k < pm_degree(g, i); k++) {
      const int32_t j = pm_column(g, i, k);
      if (place[j] != 0) continue;
      place[queue[size++] = j] = 1;
      edges -= pm_degree(g, row_of[j]);
    }
  return size;
}

pm_status pm_cut_piece(pm_context *ctx, const pm_graph *g, const int32_t *row_of, int32_t centre,
                       double edges, pm_graph *out) {
  int32_t *kept, *place, *start, *column, *first, *last, count = 0;
  double *weight = NULL, listed = 0;
  PM_NEW(ctx, kept, g->n);
  PM_NEW(ctx, place, g->n);
  kept[0] = centre;
  const int32_t n = reach(g, row_of, edges, kept, place);
  for (int32_t j = 0; j < g->n; j++) {
    place[j] = place[j] == 0 ? -1 : count++;
    if (place[j] >= 0) listed += pm_degree(g, kept[place[j]] = row_of[j]);
  }
  PM_NEW(ctx, start, n + 1.0);
  PM_NEW(ctx, column, listed);
  PM_NEW(ctx, first, n);
  PM_NEW(ctx, last, n);
  if (g->weight != NULL) PM_NEW(ctx, weight, listed);
  for (int32_t i = 0, at = 0; i < n; start[++i] = at) {
    for (int32_t k = 0; k < pm_degree(g, kept[i]); k++) {
      if (place[pm_column(g, kept[i], k)] < 0) continue;
      if (weight != NULL) weight[at] = g->weight[g->start[kept[i]] + k];
      column[at++] = place[pm_column(g, kept[i], k)];
    }
    first[i] = column[start[i]], last[i] = column[at - 1];
    pm_tick(ctx, 10.0 * pm_degree(g, kept[i]));
  }
  *out = (pm_graph){.form = PM_SPARSE, .n = n, .start = start, .column = column, .weight = weight};
  if (g->form != PM_SPARSE)
    *out = (pm_graph){.form = PM_INTERVAL, .n = n, .first = first, .last = last};
  return PM_OK;
}
