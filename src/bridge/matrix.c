/* From R's matrices, full or sparse, to the fields of a sparse graph. */
#include "bridge/workspace.h"

typedef struct {
  SEXP fields; /* of a sparse graph; protected */
  int32_t *column;
  double *weight;
} row_lists;

/* `next` has each row's number of cells, and gets the place of its first. */
static row_lists new_row_lists(pm_workspace *ws, int32_t n, bool weighted, int32_t *next) {
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"start", "column", "weight", ""}));
  int32_t *const start = INTEGER(pm_add(ws, out, 0, INTSXP, n + 1.0));
  start[0] = 0;
  for (int32_t i = 0; i < n; i++) {
    if (next[i] > INT32_MAX - start[i]) pm_check(ws, PM_TOO_LARGE);
    start[i + 1] = start[i] + next[i];
    next[i] = start[i];
  }
  int32_t *const column = INTEGER(pm_add(ws, out, 1, INTSXP, start[n]));
  return (row_lists){out, column, weighted ? REAL(pm_add(ws, out, 2, REALSXP, start[n])) : NULL};
}

static inline void add_cell(const row_lists *lists, int32_t *next, int32_t column, double cell) {
  if (cell == 0) return;
  if (lists->weight != NULL) lists->weight[*next] = cell;
  lists->column[(*next)++] = column;
}

/* The non-zero cells of a numeric or logical matrix, row by row. */
SEXP pm_r_compress(SEXP handle, SEXP matrix) {
  pm_workspace *const ws = pm_workspace_of(handle);
  const int32_t n = Rf_nrows(matrix), columns = Rf_ncols(matrix);
  const double *const real = TYPEOF(matrix) == REALSXP ? REAL(matrix) : NULL;
  const int32_t *const whole = real == NULL ? INTEGER(matrix) : NULL;
  int32_t *const next = pm_scratch(ws, n, sizeof *next);
  bool weighted = false;
  for (int64_t j = 0, at = 0; j < columns; j++, pm_tick(&ws->ctx, n))
    for (int32_t i = 0; i < n; i++, at++) {
      const double cell = real != NULL ? real[at] : whole[at];
      next[i] += cell != 0;
      weighted |= (cell != 0) & (cell != 1);
    }
  const row_lists out = new_row_lists(ws, n, weighted, next);
  for (int64_t j = 0, at = 0; j < columns; j++, pm_tick(&ws->ctx, 5.0 * n))
    for (int32_t i = 0; i < n; i++, at++)
      add_cell(&out, next + i, (int32_t)j, real != NULL ? real[at] : whole[at]);
  UNPROTECT(1);
  return out.fields;
}

/* The same for a valid matrix in compressed columns, which may hold zeros. */
SEXP pm_r_transpose(SEXP handle, SEXP rows, SEXP start, SEXP row, SEXP value) {
  pm_workspace *const ws = pm_workspace_of(handle);
  const int32_t n = Rf_asInteger(rows), columns = Rf_length(start) - 1;
  const int32_t *const from = INTEGER(start), *const to = INTEGER(row);
  const double *const cell = REAL(value);
  int32_t *const next = pm_scratch(ws, n, sizeof *next);
  bool weighted = false;
  for (int32_t e = 0; e < from[columns]; e++, pm_tick(&ws->ctx, 3)) {
    next[to[e]] += cell[e] != 0;
    weighted |= (cell[e] != 0) & (cell[e] != 1);
  }
  const row_lists out = new_row_lists(ws, n, weighted, next);
  for (int32_t j = 0; j < columns; j++)
    for (int32_t e = from[j]; e < from[j + 1]; e++, pm_tick(&ws->ctx, 10))
      add_cell(&out, next + to[e], j, cell[e]);
  UNPROTECT(1);
  return out.fields;
}
