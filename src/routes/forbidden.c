#include "routes/forbidden.h"

#include "graph/exclusion.h"

/* The most forbidden cells that are listed for a block that does not hold them. */
static const double MOST_LISTED = 1e7;

pm_status pm_find_forbidden(pm_context *ctx, const pm_block *block, pm_clues *clues) {
  const pm_graph *const g = &block->graph;
  pm_graph *forbidden;
  if (clues->forbidden_known) return PM_OK;
  clues->forbidden_known = true;
  const double edges = pm_edge_count(g), cells = (double)g->n * g->n - edges;
  if (g->weight != NULL || (g->form != PM_EXCLUSION && cells > fmin(edges, MOST_LISTED)))
    return PM_OK;
  PM_NEW(ctx, forbidden, 1);
  PM_TRY(pm_as_exclusion(ctx, g, forbidden));
  clues->forbidden = forbidden;
  return pm_find_board(ctx, forbidden, &clues->board);
}

pm_status pm_find_nearly_full(pm_context *ctx, const pm_block *block, pm_clues *clues,
                              const void **self) {
  pm_nearly_full *found;
  PM_TRY(pm_find_forbidden(ctx, block, clues));
  if (clues->board == NULL) return PM_OK;
  PM_NEW(ctx, found, 1);
  *found = (pm_nearly_full){&block->graph, clues->board};
  *self = found;
  return PM_OK;
}
