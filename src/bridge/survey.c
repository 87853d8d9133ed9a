/* The prices of exact answers for the prepared graph. R numbers its blocks from 1. */
#include <string.h>

#include "bridge/workspace.h"
#include "routes/table.h"

static const char *const GOALS[] = {[PM_FOR_COUNT] = "count",
                                    [PM_FOR_DIGITS] = "digits",
                                    [PM_FOR_DRAWS] = "draws",
                                    [PM_FOR_EDGES] = "edges",
                                    ""};

/* The share of the limit that may go on searches that find nothing, before the rest are hurried. */
static const double MOST_WASTED = 0.25;
/* Blocks of this many rows share the effort of the searches, once there are more than a few. */
enum { LARGE_BLOCK = 30, FEW_BLOCKS = 4 };

SEXP pm_r_routes(void) {
  SEXP out = PROTECT(Rf_allocVector(STRSXP, PM_ROUTE_COUNT));
  for (int32_t k = 0; k < PM_ROUTE_COUNT; k++)
    SET_STRING_ELT(out, k, Rf_mkChar(pm_routes[k]->name));
  UNPROTECT(1);
  return out;
}

/* Whether each of these square blocks can be drawn without crossings. Nothing is kept. */
SEXP pm_r_are_planar(SEXP handle, SEXP blocks) {
  pm_workspace *const ws = pm_workspace_of(handle);
  SEXP out = PROTECT(Rf_allocVector(LGLSXP, XLENGTH(blocks)));
  for (R_xlen_t k = 0; k < XLENGTH(blocks); k++, pm_tick(&ws->ctx, 100)) {
    const pm_graph *const g = &ws->blocks.block[INTEGER(blocks)[k] - 1].graph;
    const uint64_t mark = pm_mark(&ws->ctx);
    const pm_plane *plane;
    const pm_status status = pm_find_plane(&ws->ctx, g, &plane);
    if (status != PM_NO_MEMORY) pm_check(ws, status);
    /* A block in which every row has two edges is one cycle, which pm_find_plane() passes over. */
    LOGICAL(out)[k] = plane != NULL || pm_edge_count(g) == 2.0 * g->n;
    pm_release(&ws->ctx, mark);
  }
  UNPROTECT(1);
  return out;
}

/* NULL for no name, or "any". */
static const pm_route *route_named(SEXP name) {
  if (name == R_NilValue || strcmp(CHAR(Rf_asChar(name)), "any") == 0) return NULL;
  for (int32_t k = 0; k < PM_ROUTE_COUNT; k++)
    if (strcmp(pm_routes[k]->name, CHAR(Rf_asChar(name))) == 0) return pm_routes[k];
  Rf_error("permatch: the core has no such route");
}

static pm_demand read_demand(const pm_blocks *blocks, SEXP demand) {
  double large = 0;
  for (int32_t k = 0; k < blocks->block_count; k++)
    large += blocks->block[k].graph.n >= LARGE_BLOCK;
  return (pm_demand){.goal = (pm_goal)pm_choice(pm_element(demand, "goal"), GOALS),
                     .limit = Rf_asReal(pm_element(demand, "limit")) / fmax(1, large / FEW_BLOCKS),
                     .draws = Rf_asReal(pm_element(demand, "draws")),
                     .coded = Rf_asLogical(pm_element(demand, "coded")) == TRUE};
}

/* A table of the blocks' cheapest routes. A block that the survey did not reach
 * is possible and costs nothing. */
static SEXP list_prices(pm_workspace *ws, pm_goal goal, const int32_t *order, int32_t reached) {
  enum { WORK, BYTES, POSSIBLE, ROUTE };
  const int32_t count = ws->blocks.block_count;
  SEXP out =
      PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"work", "bytes", "possible", "route", ""}));
  double *const work = REAL(pm_add(ws, out, WORK, REALSXP, count));
  double *const bytes = REAL(pm_add(ws, out, BYTES, REALSXP, count));
  int32_t *const possible = LOGICAL(pm_add(ws, out, POSSIBLE, LGLSXP, count));
  SEXP route = pm_add(ws, out, ROUTE, STRSXP, count);
  for (int32_t at = 0; at < count; at++) {
    const int32_t k = order[at] - 1;
    const pm_offer offer =
        at < reached ? ws->plans[k].survey.best[goal] : (pm_offer){.cost.possible = true};
    work[k] = offer.cost.work;
    bytes[k] = offer.cost.bytes;
    possible[k] = offer.cost.possible;
    SET_STRING_ELT(route, k, offer.route == NULL ? NA_STRING : Rf_mkChar(offer.route->name));
  }
  UNPROTECT(1);
  return out;
}

/* Takes the blocks in the demand's `order`. If it wants `all`, the first that is impossible ends
 * it.
 */
SEXP pm_r_survey(SEXP handle, SEXP demand) {
  pm_workspace *const ws = pm_workspace_of(handle);
  pm_context *const ctx = &ws->ctx;
  const pm_route *const only = route_named(pm_element(demand, "route"));
  const int32_t *const order = INTEGER(pm_element(demand, "order"));
  const bool all = Rf_asLogical(pm_element(demand, "all")) == TRUE;
  const double limit = Rf_asReal(pm_element(demand, "limit")), start = ctx->spent;
  pm_demand wanted = read_demand(&ws->blocks, demand);
  double wasted = 0;
  int32_t reached = 0;
  ws->surveyed = pm_scratch(ws, ws->blocks.block_count, sizeof *ws->surveyed);
  for (bool ended = false; reached < ws->blocks.block_count && !ended; reached++) {
    pm_survey *const survey = &ws->plans[order[reached] - 1].survey;
    const uint64_t mark = pm_mark(ctx);
    const double before = ctx->spent;
    wanted.hurried = !all && (wasted > MOST_WASTED * limit || before - start > limit);
    const pm_status status = pm_survey_block(ctx, wanted, only, survey);
    if (all || status != PM_NO_MEMORY) pm_check(ws, status);
    const pm_cost cost = survey->best[wanted.goal].cost;
    ws->surveyed[reached] = (pm_span){mark, pm_mark(ctx)};
    if (!cost.possible || cost.work > limit) wasted += ctx->spent - before;
    ended = all && !cost.possible;
    pm_tick(ctx, 1000);
  }
  return list_prices(ws, wanted.goal, order, reached);
}

/* Frees the surveys of the blocks that `dropped` marks, before any sampler is built on them. The
 * `order` is that of the survey. */
SEXP pm_r_drop_surveys(SEXP handle, SEXP order, SEXP dropped) {
  pm_workspace *const ws = pm_workspace_of(handle);
  int32_t count = 0;
  for (int32_t at = 0; at < ws->blocks.block_count; at++) {
    const int32_t k = INTEGER(order)[at] - 1;
    if (LOGICAL(dropped)[k] != TRUE) continue;
    ws->surveyed[count++] = ws->surveyed[at];
    ws->plans[k].survey = (pm_survey){.block = ws->blocks.block + k};
  }
  pm_release_spans(&ws->ctx, ws->surveyed, count);
  pm_free(&ws->ctx, ws->surveyed);
  ws->surveyed = NULL;
  return R_NilValue;
}
