/* Test statistics on the prepared interval graph. `ranks` is a list of x, y and event. */
#include "bridge/workspace.h"
#include "stats/kendall.h"

static pm_kendall *read_kendall(pm_workspace *ws, SEXP ranks, SEXP studentised) {
  pm_kendall *const k = pm_scratch(ws, 1, sizeof *k);
  *k = (pm_kendall){.graph = ws->blocks.graph,
                    .x = INTEGER(pm_element(ranks, "x")),
                    .y = INTEGER(pm_element(ranks, "y")),
                    .event = INTEGER(pm_element(ranks, "event")),
                    .studentised = Rf_asLogical(studentised) == TRUE};
  pm_check(ws, pm_plan_kendall(&ws->ctx, k));
  return k;
}

/* For each row of `matchings`: the score, which is S or its studentised form, and its sums. */
SEXP pm_r_kendall(SEXP handle, SEXP ranks, SEXP studentised, SEXP matchings) {
  enum { SCORE, PAIRS, VARIANCE, COLUMNS };
  pm_workspace *const ws = pm_workspace_of(handle);
  const uint64_t mark = pm_mark(&ws->ctx);
  const int32_t count = Rf_nrows(matchings);
  const pm_kendall *const k = read_kendall(ws, ranks, studentised);
  void *const scratch = pm_scratch(ws, (double)k->scratch, 1);
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"score", "pairs", "variance", ""}));
  double *column[COLUMNS];
  for (int32_t c = 0; c < COLUMNS; c++) column[c] = REAL(pm_add(ws, out, c, REALSXP, count));
  for (int32_t m = 0; m < count; m++) {
    const pm_kendall_sums sums = pm_kendall_of(k, INTEGER(matchings) + m, count, scratch, &ws->ctx);
    column[SCORE][m] = pm_kendall_score(k, sums);
    column[PAIRS][m] = sums.pairs;
    column[VARIANCE][m] = sums.variance;
  }
  pm_release(&ws->ctx, mark);
  UNPROTECT(1);
  return out;
}

static double score_draw(const void *self, const int32_t *matching, int64_t stride, void *scratch,
                         pm_context *poll) {
  return pm_kendall_score(self, pm_kendall_of(self, matching, stride, scratch, poll));
}

/* Makes that the score of the draws, and returns the work of one. */
SEXP pm_r_score_by_kendall(SEXP handle, SEXP ranks, SEXP studentised) {
  pm_workspace *const ws = pm_workspace_of(handle);
  pm_keep(handle, ranks);
  const pm_kendall *const k = read_kendall(ws, ranks, studentised);
  ws->scorer = (pm_scorer){k, score_draw, k->scratch, k->work};
  return Rf_ScalarReal(k->work);
}
