/* Draws from a table of chances. */
#include "lottery/lottery.h"

#include "bridge/workspace.h"

/* Whether two lines have the same `row` and `column`, which are NA or from 1 to `shape`. A line
 * with an NA repeats no other. */
SEXP pm_r_has_repeat(SEXP handle, SEXP row, SEXP column, SEXP shape) {
  pm_workspace *const ws = pm_workspace_of(handle);
  const int32_t *const i = INTEGER(row), *const j = INTEGER(column), lines = Rf_length(row);
  int32_t *const line = pm_scratch(ws, lines, sizeof *line), count = 0;
  int32_t *const last_row = pm_scratch(ws, INTEGER(shape)[1] + 1.0, sizeof *last_row);
  for (int32_t k = 0; k < lines; k++)
    if (i[k] > 0 && j[k] > 0) line[count++] = k;
  pm_check(ws, pm_sort_by(&ws->ctx, line, count, i, INTEGER(shape)[0]));
  for (int32_t k = 0; k < count; k++, pm_tick(&ws->ctx, 5)) {
    if (last_row[j[line[k]]] == i[line[k]]) return Rf_ScalarLogical(TRUE);
    last_row[j[line[k]]] = i[line[k]];
  }
  return Rf_ScalarLogical(FALSE);
}

/* `chances` has the fields of pm_chances. Returns a list of one matrix, with a column for each
 * draw, as pm_draw_lottery() fills it. */
SEXP pm_r_draw_lottery(SEXP handle, SEXP chances, SEXP key, SEXP draws) {
  pm_workspace *const ws = pm_workspace_of(handle);
  const pm_chances c = {.rows = Rf_asInteger(pm_element(chances, "rows")),
                        .columns = Rf_asInteger(pm_element(chances, "columns")),
                        .pairs = Rf_length(pm_element(chances, "chance")),
                        .row = INTEGER(pm_element(chances, "row")),
                        .column = INTEGER(pm_element(chances, "column")),
                        .chance = REAL(pm_element(chances, "chance")),
                        .tolerance = Rf_asReal(pm_element(chances, "tolerance"))};
  const int32_t count = Rf_asInteger(draws);
  pm_lottery lottery;
  pm_check(ws, pm_new_lottery(&ws->ctx, &c, &lottery));
  SEXP out = PROTECT(Rf_allocVector(VECSXP, 1));
  int32_t *const drawn = pm_add_matrix(ws, out, 0, lottery.most_pairs, count);
  if (lottery.most_pairs > 0)
    pm_check(ws, pm_draw_lottery(&ws->ctx, &lottery, pm_seed_of(key), count, drawn));
  UNPROTECT(1);
  return out;
}
