/* Test statistics on the loaded interval graph, as R/truncation-statistic.R describes them. */
#include "stats/statistic.h"

#include "bridge/workspace.h"

static const char *const KINDS[] = {
    [PM_KENDALL] = "kendall", [PM_LOGRANK] = "logrank", [PM_K_SAMPLE] = "k-sample",
    [PM_SCAN] = "scan",       [PM_SMOOTH] = "smooth",   ""};

static bool is_set(SEXP spec, const char *name) {
  return Rf_asLogical(pm_element(spec, name)) == TRUE;
}

static const pm_statistic *read_statistic(pm_workspace *ws, SEXP spec) {
  pm_statistic *const s = pm_scratch(ws, 1, sizeof *s);
  SEXP end = pm_element(spec, "end"), value = pm_element(spec, "value");
  *s = (pm_statistic){.kind = (pm_statistic_kind)pm_choice(pm_element(spec, "kind"), KINDS),
                      .studentised = is_set(spec, "studentised"),
                      .value = value == R_NilValue ? NULL : REAL(value),
                      .degree = Rf_asInteger(pm_element(spec, "degree")),
                      .grouping = {.groups = Rf_asInteger(pm_element(spec, "groups")),
                                   .logrank = is_set(spec, "logrank"),
                                   .breslow = is_set(spec, "breslow"),
                                   .linked = is_set(spec, "linked")}};
  const pm_ranks ranks = {INTEGER(pm_element(spec, "x")),
                          INTEGER(pm_element(spec, "y")),
                          INTEGER(pm_element(spec, "event")),
                          INTEGER(end),
                          Rf_length(end),
                          is_set(spec, "backward")};
  pm_check(ws, pm_plan_statistic(&ws->ctx, &ws->blocks.graph, ranks, s));
  return s;
}

/* The figures of each row of `matchings`. */
SEXP pm_r_statistic(SEXP handle, SEXP spec, SEXP matchings) {
  pm_workspace *const ws = pm_workspace_of(handle);
  const uint64_t mark = pm_mark(&ws->ctx);
  const int32_t count = Rf_nrows(matchings);
  const pm_statistic *const s = read_statistic(ws, spec);
  void *const scratch = pm_scratch(ws, (double)s->scratch, 1);
  SEXP out =
      PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"score", "sum", "variance", "pairs", "freedom",
                                                  "from", "to", "chi_square", "trend", ""}));
  double *column[PM_FIGURES], figure[PM_FIGURES];
  for (int32_t c = 0; c < PM_FIGURES; c++) column[c] = REAL(pm_add(ws, out, c, REALSXP, count));
  for (int32_t m = 0; m < count; m++) {
    pm_find_statistic(s, (pm_strided){INTEGER(matchings) + m, count}, scratch, figure, &ws->ctx);
    for (int32_t c = 0; c < PM_FIGURES; c++) column[c][m] = figure[c];
  }
  pm_release(&ws->ctx, mark);
  UNPROTECT(1);
  return out;
}

/* For one matching: what is observed and expected of each group and, for a smooth test, the
 * components. */
SEXP pm_r_group_scores(SEXP handle, SEXP spec, SEXP matching) {
  pm_workspace *const ws = pm_workspace_of(handle);
  const pm_statistic *const s = read_statistic(ws, spec);
  void *const scratch = pm_scratch(ws, (double)s->scratch, 1);
  const pm_group_scores g =
      pm_find_group_scores(s, (pm_strided){INTEGER(matching), 1}, scratch, &ws->ctx);
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"observed", "expected", "component", ""}));
  double *const observed = REAL(pm_add(ws, out, 0, REALSXP, g.of.groups));
  double *const expected = REAL(pm_add(ws, out, 1, REALSXP, g.of.groups));
  for (int32_t k = 0; k < g.of.groups; k++)
    observed[k] = g.observed[k], expected[k] = g.observed[k] + g.score[k];
  if (s->kind == PM_SMOOTH)
    pm_group_components(&g, s->value, s->degree, REAL(pm_add(ws, out, 2, REALSXP, s->degree)));
  UNPROTECT(1);
  return out;
}

static double score_draw(const void *self, const int32_t *matching, int64_t stride, void *scratch,
                         pm_context *poll) {
  double figure[PM_FIGURES];
  pm_find_statistic(self, (pm_strided){matching, stride}, scratch, figure, poll);
  return figure[PM_SCORE];
}

/* Makes that the score of the draws, and returns the work of one. */
SEXP pm_r_score_by(SEXP handle, SEXP spec) {
  pm_workspace *const ws = pm_workspace_of(handle);
  pm_keep(handle, spec);
  const pm_statistic *const s = read_statistic(ws, spec);
  ws->scorer = (pm_scorer){s, score_draw, s->scratch, s->work};
  return Rf_ScalarReal(s->work);
}
