#include "exact/program_search.h"

#include "base/sort.h"
#include "dense/square.h"
#include "graph/levels.h"
#include "graph/order.h"

typedef enum { NARROW, BY_LAST, BY_FIRST, TRANSPOSED, WAYS } way;

/* `sparse` is `g` in that form, or its transpose. */
static pm_status find_order(pm_context *ctx, const pm_graph *g, const pm_graph *sparse, way w,
                            double effort, double limit, int32_t **order) {
  if (w == BY_LAST || w == BY_FIRST) return pm_interval_order(ctx, g, w == BY_FIRST, order);
  if (g->n < PM_DENSE_MIN) return pm_identity(ctx, g->n, order);
  return pm_narrow_order(ctx, sparse, effort / 2, limit / 30, order);
}

pm_status pm_find_program(pm_context *ctx, const pm_graph *g, double effort, double limit,
                          pm_program *out) {
  pm_graph side[2];
  int32_t *best;
  way best_way = NARROW;
  double least = INFINITY;
  PM_TRY(pm_as_sparse(ctx, g, side));
  PM_NEW(ctx, best, g->n);
  const bool brief = g->form != PM_SPARSE && effort < PM_SEARCH_WORK * side[0].start[g->n];
  for (way turn = NARROW; turn < WAYS && least > 1e4 + 20.0 * side[0].start[g->n]; turn++) {
    const way w = brief && turn <= BY_LAST ? BY_LAST - turn : turn; /* the cheap guess first */
    int32_t *order;
    if (g->form == PM_SPARSE && (w == BY_LAST || w == BY_FIRST)) continue;
    if (w == TRANSPOSED) PM_TRY(pm_transpose(ctx, side, side + 1, NULL));
    const uint64_t mark = pm_mark(ctx);
    PM_TRY(find_order(ctx, g, side + (w == TRANSPOSED), w, effort, limit, &order));
    PM_TRY(pm_compile(ctx, side + (w == TRANSPOSED), order, out));
    if (out->moves < 0.9 * least) {
      least = out->moves;
      best_way = w;
      for (int32_t k = 0; k < g->n; k++) best[k] = order[k];
    }
    pm_release(ctx, mark);
    if (g->form == PM_SPARSE && g->n > PM_LARGE_GRAPH && least > PM_HOPELESS * limit) break;
  }
  PM_TRY(pm_compile(ctx, side + (best_way == TRANSPOSED), best, out));
  out->transposed = best_way == TRANSPOSED;
  return PM_OK;
}
