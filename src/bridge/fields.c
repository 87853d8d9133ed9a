#include "bridge/fields.h"

#include <math.h>

/* The largest size of a log weight, as in R/assignment_graph.R. */
static const double MOST_LOG = 1e9;

void pm_require(bool holds, const char *field) {
  if (!holds) pm_stop("stop_damaged_graph", Rf_mkString(field));
}

int32_t pm_read_size(SEXP graph, const char *field) {
  SEXP x = pm_element(graph, field);
  pm_require((TYPEOF(x) == INTSXP || TYPEOF(x) == REALSXP) && Rf_xlength(x) == 1, field);
  const double size = Rf_asReal(x);
  pm_require(size >= 0 && size <= 2e9 && size == floor(size), field);
  return (int32_t)size;
}

const int32_t *pm_read_integers(SEXP graph, const char *field, int64_t length, int32_t low,
                                int32_t high) {
  SEXP x = pm_element(graph, field);
  pm_require(TYPEOF(x) == INTSXP && Rf_xlength(x) == length, field);
  const int32_t *const value = INTEGER(x);
  for (int64_t k = 0; k < length; k++) pm_require(value[k] >= low && value[k] <= high, field);
  return value;
}

void pm_read_lists(SEXP graph, const char *field, int32_t columns, pm_graph *g) {
  g->start = pm_read_integers(graph, "start", g->n + INT64_C(1), 0, INT32_MAX);
  pm_require(g->start[0] == 0, "start");
  for (int32_t i = 0; i < g->n; i++) pm_require(g->start[i] <= g->start[i + 1], "start");
  g->column = pm_read_integers(graph, field, g->start[g->n], 0, columns - 1);
  for (int32_t i = 0; i < g->n; i++)
    for (int32_t e = g->start[i]; e < g->start[i + 1] - 1; e++)
      pm_require(g->column[e] < g->column[e + 1], field);
}

pm_included pm_read_included(pm_workspace *ws, SEXP graph, int32_t rows, int32_t columns,
                             const int32_t *takes) {
  const int64_t count = Rf_xlength(pm_element(graph, "included_row"));
  pm_require(count == Rf_xlength(pm_element(graph, "included_column")) &&
                 (double)count < PM_MOST_EDGES,
             "included_column");
  if (count == 0) return (pm_included){0};
  const int32_t *const row = pm_read_integers(graph, "included_row", count, 0, rows - 1);
  const int32_t *const column = pm_read_integers(graph, "included_column", count, 0, columns - 1);
  int32_t *const load = pm_scratch(ws, (double)rows + columns, sizeof *load);
  for (int32_t k = 0; k < count; k++) {
    const int64_t ends[] = {row[k], (int64_t)rows + column[k]};
    pm_require(k == 0 || row[k - 1] < row[k] || (row[k - 1] == row[k] && column[k - 1] < column[k]),
               "included_row");
    for (int32_t side = 0; side < 2; side++)
      pm_require(++load[ends[side]] <= (takes == NULL ? 1 : takes[ends[side]]), "included_row");
  }
  pm_free(&ws->ctx, load);
  return (pm_included){(int32_t)count, row, column};
}

void pm_check_weights(SEXP graph, const char *field, int32_t length, bool logs, bool zeros) {
  SEXP x = pm_element(graph, field);
  pm_require(TYPEOF(x) == REALSXP && Rf_xlength(x) == length, field);
  const bool signs = !zeros && !Rf_inherits(graph, "bigraph");
  const double *const value = REAL(x);
  for (int32_t k = 0; k < length; k++)
    pm_require(value[k] == (logs ? -INFINITY : 0) ? zeros
               : logs                             ? fabs(value[k]) <= MOST_LOG
                                                  : isfinite(value[k]) && (signs || value[k] > 0),
               field);
}

const pm_wide *pm_widen_weights(pm_workspace *ws, SEXP graph, const char *field, bool logs) {
  SEXP x = pm_element(graph, field);
  if (x == R_NilValue) return NULL;
  const double *const value = REAL(x);
  const int32_t length = Rf_length(x);
  pm_wide *const out = pm_scratch(ws, length, sizeof *out);
  for (int32_t k = 0; k < length; k++, pm_tick(&ws->ctx, 10))
    if (value[k] != (logs ? -INFINITY : 0))
      out[k] = logs ? pm_wide_exp(value[k]) : pm_widen(value[k]);
  return out;
}

bool pm_read_flag(SEXP graph, const char *field, int32_t absent) {
  SEXP x = pm_element(graph, field);
  const bool given = TYPEOF(x) == LGLSXP && Rf_xlength(x) == 1;
  const int32_t flag = given ? LOGICAL(x)[0] : x == R_NilValue ? absent : NA_LOGICAL;
  pm_require(flag != NA_LOGICAL, field);
  return flag;
}
