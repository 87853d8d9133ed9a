/* Curves and adjusted tests, on the rows that R/value-rows.R describes. */
#include "bridge/workspace.h"
#include "curve/curve.h"
#include "driver/replicates.h"
#include "graph/components.h"
#include "stats/comparisons.h"
#include "stats/signs.h"

static pm_rows read_rows(SEXP rows) {
  return (pm_rows){.n = Rf_length(pm_element(rows, "y")),
                   .parts = Rf_length(pm_element(rows, "end")),
                   .end = INTEGER(pm_element(rows, "end")),
                   .first = INTEGER(pm_element(rows, "first")),
                   .last = INTEGER(pm_element(rows, "last")),
                   .y = INTEGER(pm_element(rows, "y")),
                   .event = INTEGER(pm_element(rows, "event"))};
}

/* A list of the number of each row's block, from 0. */
SEXP pm_r_row_blocks(SEXP handle, SEXP rows) {
  pm_workspace *const ws = pm_workspace_of(handle);
  const uint64_t mark = pm_mark(&ws->ctx);
  const pm_rows r = read_rows(rows);
  const pm_graph g = {.form = PM_INTERVAL, .n = r.n, .first = r.first, .last = r.last};
  int32_t *const row_of = pm_scratch(ws, r.n, sizeof *row_of);
  int32_t *const work = pm_scratch(ws, 4.0 * r.n, sizeof *work);
  SEXP out = PROTECT(Rf_allocVector(VECSXP, 1));
  for (int32_t j = 0; j < r.n; j++) row_of[j] = j;
  pm_components(&ws->ctx, &g, row_of, NULL, INTEGER(pm_add(ws, out, 0, INTSXP, r.n)), work);
  pm_release(&ws->ctx, mark);
  UNPROTECT(1);
  return out;
}

/* The `mass` and `cdf` are left out if they could not be found. */
SEXP pm_r_curve(SEXP handle, SEXP rows) {
  pm_workspace *const ws = pm_workspace_of(handle);
  const uint64_t mark = pm_mark(&ws->ctx);
  pm_curve curve;
  pm_check(ws, pm_plan_curve(&ws->ctx, read_rows(rows), &curve));
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"mass", "cdf", ""}));
  double *const mass = REAL(pm_add(ws, out, 0, REALSXP, curve.rows.n));
  double *const cdf = REAL(pm_add(ws, out, 1, REALSXP, curve.rows.n));
  const pm_status status = pm_find_curve(&ws->ctx, &curve, mass, cdf);
  if (status != PM_INACCURATE) pm_check(ws, status);
  pm_release(&ws->ctx, mark);
  UNPROTECT(1);
  return status == PM_OK ? out : R_NilValue;
}

/* `model` has the fields of pm_comparisons, with a column of `feature` for each row. */
SEXP pm_r_comparisons(SEXP handle, SEXP model, SEXP beta) {
  pm_workspace *const ws = pm_workspace_of(handle);
  const int32_t width = Rf_length(beta), varying = Rf_asInteger(pm_element(model, "varying"));
  const pm_comparisons c = {.rows = read_rows(pm_element(model, "rows")),
                            .paired = Rf_asLogical(pm_element(model, "paired")) == TRUE,
                            .score = REAL(pm_element(model, "score")),
                            .steady = width - varying,
                            .varying = varying,
                            .feature = REAL(pm_element(model, "feature"))};
  const double n = c.rows.n;
  SEXP out =
      PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"gradient", "influence", "pull", "varying_pull",
                                                  "residual", "totals", ""}));
  pm_comparison_sums sums = {0};
  sums.gradient = REAL(pm_add(ws, out, 0, REALSXP, width));
  sums.influence = REAL(pm_add(ws, out, 1, REALSXP, n * width));
  sums.pull = REAL(pm_add(ws, out, 2, REALSXP, n * width));
  sums.varying_pull = REAL(pm_add(ws, out, 3, REALSXP, n * varying));
  sums.residual = REAL(pm_add(ws, out, 4, REALSXP, n));
  pm_check(ws, pm_sum_comparisons(&ws->ctx, &c, REAL(beta), &sums));
  SET_VECTOR_ELT(out, 5,
                 pm_named_numbers((const char *[]){"log_likelihood", "events", "spread", ""},
                                  (double[]){sums.log_likelihood, sums.events, sums.spread}));
  UNPROTECT(1);
  return out;
}

/* A list of the numbers of one draw after another. `source` has either the `rows` and `mass` of a
 * curve, for its bootstrap, or a matrix with a column for each `term`, for random signs. */
SEXP pm_r_replicate(SEXP handle, SEXP source, SEXP key, SEXP first, SEXP count) {
  pm_workspace *const ws = pm_workspace_of(handle);
  const uint64_t mark = pm_mark(&ws->ctx);
  const int32_t draws = Rf_asInteger(count);
  SEXP term = pm_element(source, "term");
  pm_curve curve;
  pm_terms terms;
  pm_replicator r;
  if (term == R_NilValue) {
    pm_check(ws, pm_plan_curve(&ws->ctx, read_rows(pm_element(source, "rows")), &curve));
    curve.mass = REAL(pm_element(source, "mass"));
    r = pm_curve_bootstrap(&curve);
  } else {
    terms = (pm_terms){.n = Rf_ncols(term), .width = Rf_nrows(term), .term = REAL(term)};
    r = pm_random_signs(&terms);
  }
  SEXP out = PROTECT(Rf_allocVector(VECSXP, 1));
  double *const drawn = REAL(pm_add(ws, out, 0, REALSXP, (double)draws * r.width));
  pm_check(ws, pm_replicate(&ws->ctx, &r, pm_seed_of(key), (int64_t)Rf_asReal(first), draws,
                            &ws->replicate_seconds, drawn));
  pm_release(&ws->ctx, mark);
  UNPROTECT(1);
  return out;
}
