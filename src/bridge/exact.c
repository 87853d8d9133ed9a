/* Exact answers for the prepared graph. R numbers its blocks from 1. */
#include <string.h>

#include "bridge/workspace.h"
#include "exact/enumerate.h"
#include "exact/solve.h"
#include "exact/survey.h"

static const char *const GOALS[] = {[PM_FOR_COUNT] = "count",
                                    [PM_FOR_DIGITS] = "digits",
                                    [PM_FOR_DRAWS] = "draws",
                                    [PM_FOR_EDGES] = "edges",
                                    ""};

static const char *const ROUTES[] = {[PM_BY_STAIRCASE] = "staircase",
                                     [PM_BY_BAND] = "band",
                                     [PM_BY_SWEEP] = "sweep",
                                     [PM_BY_DENSE] = "dense",
                                     [PM_BY_PLANE] = "plane",
                                     [PM_BY_ROOKS] = "rooks",
                                     [PM_BY_GROUPS] = "groups",
                                     [PM_BY_ELIMINATION] = "elimination",
                                     [PM_BY_MARGINS] = "margins",
                                     [PM_BY_REJECTION] = "rejection",
                                     [PM_BY_ANY] = "any",
                                     ""};

/* The share of the limit that may go on searches that find nothing, before the rest are skipped. */
static const double MOST_WASTED = 0.25;

/* Takes the blocks in the demand's `order`. If it has `all`, the first that is impossible ends it.
 */
SEXP pm_r_survey(SEXP handle, SEXP demand) {
  pm_workspace *const ws = pm_workspace_of(handle);
  const int32_t count = ws->blocks.block_count;
  pm_demand wanted = {.goal = (pm_goal)pm_choice(pm_element(demand, "goal"), GOALS),
                      .limit = Rf_asReal(pm_element(demand, "limit")),
                      .draws = Rf_asReal(pm_element(demand, "draws")),
                      .only = (pm_route)pm_choice(pm_element(demand, "route"), ROUTES),
                      .coded = Rf_asLogical(pm_element(demand, "coded")) == TRUE};
  SEXP out =
      PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"work", "bytes", "possible", "route", ""}));
  double *const work = REAL(pm_add(ws, out, 0, REALSXP, count));
  double *const bytes = REAL(pm_add(ws, out, 1, REALSXP, count));
  int32_t *const possible = LOGICAL(pm_add(ws, out, 2, LGLSXP, count));
  SEXP route = pm_add(ws, out, 3, STRSXP, count);
  double large = 0; /* many large blocks share the effort */
  for (int32_t k = 0; k < count; k++) large += ws->blocks.block[k].graph.n >= 30;
  const double limit = wanted.limit;
  const int32_t *const order = INTEGER(pm_element(demand, "order"));
  const bool all = Rf_asLogical(pm_element(demand, "all")) == TRUE;
  double wasted = 0;
  wanted.limit /= fmax(1, large / 4);
  for (int32_t k = 0; k < count; k++) work[k] = bytes[k] = 0, possible[k] = true;
  for (int32_t at = 0; at < count; at++) {
    const int32_t k = order[at] - 1;
    pm_survey *const survey = &ws->plans[k].survey;
    wanted.hurried = !all && wasted > MOST_WASTED * limit;
    pm_check(ws, pm_survey_block(&ws->ctx, ws->blocks.block + k, wanted, survey));
    const pm_cost cost = pm_cheapest(&ws->ctx, survey, wanted.goal);
    work[k] = cost.work;
    bytes[k] = cost.bytes;
    possible[k] = cost.possible;
    SET_STRING_ELT(route, k, Rf_mkChar(ROUTES[cost.route]));
    if (all && !cost.possible) break;
    wasted += pm_wasted_search(survey, cost, limit);
    pm_tick(&ws->ctx, 1000);
  }
  UNPROTECT(1);
  return out;
}

SEXP pm_r_total(SEXP handle, SEXP blocks, SEXP allowance) {
  pm_workspace *const ws = pm_workspace_of(handle);
  const uint64_t mark = pm_mark(&ws->ctx);
  const int32_t count = Rf_length(blocks);
  pm_survey *const surveys = pm_scratch(ws, count, sizeof *surveys);
  pm_total total;
  char *text = NULL;
  for (int32_t k = 0; k < count; k++) surveys[k] = ws->plans[INTEGER(blocks)[k] - 1].survey;
  pm_check(ws, pm_exact_total(&ws->ctx, &ws->blocks, surveys, count, Rf_asReal(allowance), &total));
  if (total.digits != NULL) pm_check(ws, pm_integer_text(&ws->ctx, total.digits, &text));
  SEXP out =
      PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"value", "log", "sign", "error", "digits", ""}));
  const double numbers[] = {pm_narrow(total.value), pm_wide_log(total.value),
                            (total.value.mantissa > 0) - (total.value.mantissa < 0), total.error};
  for (int32_t k = 0; k < 4; k++) SET_VECTOR_ELT(out, k, Rf_ScalarReal(numbers[k]));
  SET_VECTOR_ELT(out, 4, text == NULL ? Rf_ScalarString(NA_STRING) : Rf_mkString(text));
  pm_release(&ws->ctx, mark);
  UNPROTECT(1);
  return out;
}

SEXP pm_r_enumerate(SEXP handle, SEXP limit, SEXP store) {
  pm_workspace *const ws = pm_workspace_of(handle);
  const int32_t most = Rf_asInteger(limit);
  const bool stored = Rf_asLogical(store) == TRUE;
  int64_t count = 0;
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"count", "log_product", "matching", ""}));
  double *const log_product = stored ? REAL(pm_add(ws, out, 1, REALSXP, most)) : NULL;
  int32_t *const matching = stored ? pm_add_matrix(ws, out, 2, most, ws->blocks.graph.n) : NULL;
  pm_check(ws, pm_enumerate(&ws->ctx, &ws->blocks, most, matching, log_product, &count));
  SET_VECTOR_ELT(out, 0, Rf_ScalarReal((double)count));
  UNPROTECT(1);
  return out;
}

/* For each edge: its block (0 if it has none), and its probability if that is exact. */
SEXP pm_r_exact_edges(SEXP handle, SEXP exact) {
  pm_workspace *const ws = pm_workspace_of(handle);
  pm_check(ws, pm_index_edges(&ws->ctx, &ws->blocks, &ws->edges));
  const int32_t edges = ws->edges.count;
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"block", "probability", ""}));
  int32_t *const block = INTEGER(pm_add(ws, out, 0, INTSXP, edges));
  double *const probability = REAL(pm_add(ws, out, 1, REALSXP, edges));
  for (int32_t e = 0; e < edges; e++) probability[e] = block[e] = 0;
  pm_mark_fixed_edges(&ws->edges, probability);
  for (int32_t k = 0; k < ws->blocks.block_count; k++)
    pm_check(ws, pm_mark_block_edges(&ws->ctx, &ws->edges, &ws->plans[k].survey, k + 1,
                                     LOGICAL(exact)[k] == TRUE, block, probability));
  UNPROTECT(1);
  return out;
}
