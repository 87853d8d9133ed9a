#include "exact/program_search.h"

#include "base/sort.h"
#include "dense/square.h"
#include "graph/levels.h"
#include "graph/order.h"

/* No other order of intervals beats the better of those by their ends by this factor. */
static const double HOPELESS_INTERVALS = 1e12;

typedef enum { NARROW, BY_LAST, BY_FIRST, TRANSPOSED, WAYS } way;

/* `sparse` is `g` in that form, or its transpose. */
static pm_status find_order(pm_context *ctx, const pm_graph *g, const pm_graph *sparse, way w,
                            double effort, double limit, int32_t **order) {
  if (w == BY_LAST || w == BY_FIRST) return pm_interval_order(ctx, g, w == BY_FIRST, order);
  if (g->n < PM_DENSE_MIN) return pm_identity(ctx, g->n, order);
  return pm_narrow_order(ctx, sparse, effort / 2, limit / 30, order);
}

/* For intervals that are too many for a long search, the cheap guesses go first. */
static way way_at(const pm_graph *g, double effort, int32_t turn) {
  const way brief[WAYS] = {BY_LAST, BY_FIRST, NARROW, TRANSPOSED};
  const bool is_brief = g->form != PM_SPARSE && effort < PM_SEARCH_WORK * pm_edge_count(g);
  return is_brief ? brief[turn] : (way)turn;
}

/* Whether the ways after `last` could still bring the moves within the limit. A small graph gets
 * them all, since its transpose may have ties that it lacks. */
static bool has_hope(const pm_graph *g, way last, double moves, double limit) {
  if (g->form != PM_SPARSE) return last != BY_FIRST || moves <= HOPELESS_INTERVALS * limit;
  return g->n <= PM_LARGE_GRAPH || moves <= PM_HOPELESS * limit;
}

pm_status pm_find_program(pm_context *ctx, const pm_graph *g, double effort, double limit,
                          pm_program *out) {
  pm_graph side[2];
  pm_span kept = {pm_mark(ctx), pm_mark(ctx)}; /* the memory of the best so far */
  *out = (pm_program){.moves = INFINITY};
  PM_TRY(pm_as_sparse(ctx, g, side));
  for (int32_t turn = 0; turn < WAYS && out->moves > 1e4 + 20.0 * side[0].start[g->n]; turn++) {
    const way w = way_at(g, effort, turn);
    pm_program program;
    int32_t *order;
    if (g->form == PM_SPARSE && (w == BY_LAST || w == BY_FIRST)) continue;
    if (w == TRANSPOSED) PM_TRY(pm_transpose(ctx, side, side + 1, NULL));
    const uint64_t mark = pm_mark(ctx);
    PM_TRY(find_order(ctx, g, side + (w == TRANSPOSED), w, effort, limit, &order));
    PM_TRY(pm_compile(ctx, side + (w == TRANSPOSED), order, &program));
    if (program.moves < 0.9 * out->moves || out->order == NULL) {
      pm_release_spans(ctx, &kept, 1);
      kept = (pm_span){mark, pm_mark(ctx)};
      *out = program;
      out->transposed = w == TRANSPOSED;
    } else {
      pm_release(ctx, mark);
    }
    if (!has_hope(g, w, out->moves, limit)) break;
  }
  return PM_OK;
}
