/* Draws of the prepared graph's blocks, which R numbers from 1. */
#include <string.h>

#include "bridge/workspace.h"

/* What a draw leaves behind. A partial matching has 0 outside the job's blocks. Whole ones and
 * scores need every block, and get the fixed rows too. */
typedef enum { KEEP_WEIGHTS, KEEP_PARTIAL, KEEP_MATCHINGS, KEEP_SCORES } keeping;
static const char *const KEEPINGS[] = {[KEEP_WEIGHTS] = "weights",
                                       [KEEP_PARTIAL] = "partial",
                                       [KEEP_MATCHINGS] = "matchings",
                                       [KEEP_SCORES] = "scores",
                                       ""};

static pm_job job_of(pm_workspace *ws, SEXP blocks) {
  const pm_block_plan **const plan =
      pm_scratch(ws, Rf_length(blocks), sizeof(const pm_block_plan *));
  for (int32_t k = 0; k < Rf_length(blocks); k++) plan[k] = ws->plans + INTEGER(blocks)[k] - 1;
  return (pm_job){.blocks = &ws->blocks, .plan = plan, .plan_count = Rf_length(blocks)};
}

SEXP pm_r_draw(SEXP handle, SEXP blocks, SEXP key, SEXP first, SEXP count, SEXP keep) {
  pm_workspace *const ws = pm_workspace_of(handle);
  const uint64_t mark = pm_mark(&ws->ctx);
  const keeping kept = (keeping)pm_choice(keep, KEEPINGS);
  const int32_t draws = Rf_asInteger(count), n = ws->blocks.graph.n;
  pm_job job = job_of(ws, blocks);
  const uint64_t seed = pm_seed_of(key);
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"log_weight", "matching", "score", ""}));
  pm_draws result = {.log_weight = REAL(pm_add(ws, out, 0, REALSXP, draws))};
  if (kept == KEEP_SCORES) {
    job.scorer = &ws->scorer;
    result.score = REAL(pm_add(ws, out, 2, REALSXP, draws));
  } else if (kept != KEEP_WEIGHTS) {
    result.matching = pm_add_matrix(ws, out, 1, draws, n);
  }
  if (kept == KEEP_PARTIAL) memset(result.matching, 0, (size_t)draws * (size_t)n * sizeof(int32_t));
  if (job.plan_count > 0) job.seconds = &ws->plans[INTEGER(blocks)[0] - 1].seconds;
  job.fixed_rows = kept == KEEP_MATCHINGS || kept == KEEP_SCORES;
  pm_check(ws, pm_draw(&ws->ctx, &job, seed, (int64_t)Rf_asReal(first), draws, &result));
  pm_release(&ws->ctx, mark);
  UNPROTECT(1);
  return out;
}

/* With `fixed`, a log weight has the weights that lie in no block, as that of a whole draw does. */
SEXP pm_r_weigh(SEXP handle, SEXP blocks, SEXP matching, SEXP fixed) {
  pm_workspace *const ws = pm_workspace_of(handle);
  pm_job job = job_of(ws, blocks);
  job.fixed_rows = Rf_asLogical(fixed) == TRUE;
  const int32_t count = Rf_nrows(matching);
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"log_product", "log_weight", ""}));
  double *const log_product = REAL(pm_add(ws, out, 0, REALSXP, count));
  pm_check(ws, pm_weigh(&ws->ctx, &job, INTEGER(matching), count, log_product,
                        REAL(pm_add(ws, out, 1, REALSXP, count))));
  UNPROTECT(1);
  return out;
}

/* Whether the loaded graph has each of these edges. */
SEXP pm_r_allows(SEXP handle, SEXP row, SEXP column) {
  pm_workspace *const ws = pm_workspace_of(handle);
  const pm_graph *const g = &ws->blocks.graph;
  int32_t *const place = pm_scratch(ws, g->n, sizeof *place);
  SEXP out = PROTECT(Rf_allocVector(LGLSXP, Rf_length(row)));
  int32_t *const allowed = LOGICAL(out);
  for (int32_t j = 0; j < g->n; j++) place[pm_label(ws->blocks.label, j)] = j;
  for (int32_t k = 0; k < Rf_length(row); k++) {
    const int32_t i = INTEGER(row)[k] - 1, j = INTEGER(column)[k] - 1;
    allowed[k] = g->pool != NULL         ? pm_pair_weight(g->pool, i, j).mantissa != 0
                 : g->assignment != NULL ? pm_find_edge(g->assignment, i, j) >= 0
                                         : pm_entry(g, i, place[j]) != 0;
  }
  UNPROTECT(1);
  return out;
}
