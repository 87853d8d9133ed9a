/* The groups of rows or of columns that cannot fill their places. */
#include "graph/bottlenecks.h"

#include "bridge/workspace.h"
#include "pool/bottlenecks.h"
#include "reduce/pool_blocks.h"

/* The lines of graph/bottlenecks.h, with groups and vertices numbered from 1. */
SEXP pm_r_bottlenecks(SEXP handle, SEXP graph, SEXP rows) {
  enum { GROUP, VERTEX, PLACES, SHORTFALL };
  pm_workspace *const ws = pm_workspace_of(handle);
  const uint64_t mark = pm_mark(&ws->ctx);
  pm_graph g;
  pm_bottlenecks found;
  const int32_t *const label = pm_read_graph(ws, graph, &g);
  pm_check(ws, g.form == PM_POOL
                   ? pm_pool_bottlenecks(&ws->ctx, g.pool, PM_MOST_LISTED_PAIRS, &found)
                   : pm_find_bottlenecks(&ws->ctx, &g, label, Rf_asLogical(rows) == TRUE, &found));
  SEXP out =
      PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"group", "vertex", "places", "shortfall", ""}));
  int32_t *const group = INTEGER(pm_add(ws, out, GROUP, INTSXP, found.lines));
  int32_t *const vertex = INTEGER(pm_add(ws, out, VERTEX, INTSXP, found.lines));
  int32_t *const places = INTEGER(pm_add(ws, out, PLACES, INTSXP, found.lines));
  int32_t *const shortfall = INTEGER(pm_add(ws, out, SHORTFALL, INTSXP, found.lines));
  for (int32_t k = 0; k < found.lines; k++) {
    const pm_bottleneck_line line = found.line[k];
    group[k] = line.group + 1, vertex[k] = line.vertex + 1;
    places[k] = line.places, shortfall[k] = found.shortfall[line.group];
  }
  pm_release(&ws->ctx, mark);
  UNPROTECT(1);
  return out;
}
