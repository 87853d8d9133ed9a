/* Exact answers for the prepared graph. R numbers its blocks from 1. */
#include <string.h>

#include "bridge/workspace.h"
#include "exact/enumerate.h"
#include "loop/enumerate.h"
#include "pool/enumerate.h"

pm_solved pm_read_solved(pm_workspace *ws, SEXP blocks) {
  const pm_survey **const survey = pm_scratch(ws, Rf_length(blocks), sizeof(const pm_survey *));
  for (int32_t k = 0; k < Rf_length(blocks); k++)
    survey[k] = &ws->plans[INTEGER(blocks)[k] - 1].survey;
  return (pm_solved){&ws->blocks, survey, Rf_length(blocks)};
}

SEXP pm_r_total(SEXP handle, SEXP blocks, SEXP allowance) {
  pm_workspace *const ws = pm_workspace_of(handle);
  const uint64_t mark = pm_mark(&ws->ctx);
  pm_total total;
  char *text = NULL;
  pm_check(ws, pm_exact_total(&ws->ctx, pm_read_solved(ws, blocks), Rf_asReal(allowance), &total));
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

static pm_status enumerate(pm_context *ctx, const pm_blocks *b, int32_t most, int32_t *matching,
                           double *log_product, int64_t *count) {
  if (b->graph.form == PM_POOL)
    return pm_enumerate_pool(ctx, b->graph.pool, most, matching, log_product, count);
  if (pm_has_loop_rule(b->graph.table))
    return pm_enumerate_loops(ctx, b->block->graph.loops, b->settled.filling, most, matching,
                              log_product, count);
  return pm_enumerate(ctx, b, most, matching, log_product, count);
}

/* The graph must have a matching. Under a rule on loops, the count is -1 if the search gave up. */
SEXP pm_r_enumerate(SEXP handle, SEXP limit, SEXP store) {
  pm_workspace *const ws = pm_workspace_of(handle);
  const int32_t most = Rf_asInteger(limit);
  const bool stored = Rf_asLogical(store) == TRUE;
  int64_t count = 0;
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"count", "log_product", "matching", ""}));
  double *const log_product = stored ? REAL(pm_add(ws, out, 1, REALSXP, most)) : NULL;
  int32_t *const matching = stored ? pm_add_matrix(ws, out, 2, most, ws->blocks.graph.n) : NULL;
  pm_check(ws, enumerate(&ws->ctx, &ws->blocks, most, matching, log_product, &count));
  SET_VECTOR_ELT(out, 0, Rf_ScalarReal((double)count));
  UNPROTECT(1);
  return out;
}

/* For each entry of driver/edges.h: its block (0 if it has none), and the part of its expected
 * value that is exact. For each vertex of an assignment graph: the places of which it tallies a
 * share. */
SEXP pm_r_exact_edges(SEXP handle, SEXP exact) {
  pm_workspace *const ws = pm_workspace_of(handle);
  pm_check(ws, pm_index_edges(&ws->ctx, &ws->blocks, &ws->edges));
  const int32_t edges = ws->edges.count;
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"block", "probability", "places", ""}));
  int32_t *const block = INTEGER(pm_add(ws, out, 0, INTSXP, edges));
  double *const probability = REAL(pm_add(ws, out, 1, REALSXP, edges));
  for (int32_t e = 0; e < edges; e++) probability[e] = block[e] = 0;
  if (ws->edges.places != NULL) {
    const int32_t vertices = ws->edges.listed->vertices;
    memcpy(INTEGER(pm_add(ws, out, 2, INTSXP, vertices)), ws->edges.places,
           (size_t)vertices * sizeof(int32_t));
  }
  pm_mark_fixed_edges(&ws->edges, probability);
  for (int32_t k = 0; k < ws->blocks.block_count; k++)
    pm_check(ws, pm_mark_block_edges(&ws->ctx, &ws->edges, &ws->plans[k].survey, k + 1,
                                     LOGICAL(exact)[k] == TRUE, block, probability));
  UNPROTECT(1);
  return out;
}
