/* The permanents that only permanent() asks for: of small plain matrices, and of complex ones. */
#include "bridge/workspace.h"
#include "dense/small.h"
#include "exact/complex.h"

static SEXP new_complex(double re, double im) {
  SEXP out = Rf_allocVector(CPLXSXP, 1);
  COMPLEX(out)->r = re;
  COMPLEX(out)->i = im;
  return out;
}

/* Labels may show that a row or a column holds totals, which R then warns of. */
static bool is_plain_matrix(SEXP x) {
  const int type = TYPEOF(x);
  return (type == REALSXP || type == INTSXP || type == LGLSXP || type == CPLXSXP) &&
         Rf_isMatrix(x) && !Rf_isObject(x) && Rf_getAttrib(x, R_DimNamesSymbol) == R_NilValue;
}

static double as_real(int32_t x) { return x == NA_INTEGER ? NAN : (double)x; }

/* NULL if `x` is not for pm_small_permanent(). Nothing here polls, so no workspace is needed. */
SEXP pm_r_small_permanent(SEXP x, SEXP vector_bits) {
  if (!is_plain_matrix(x) || Rf_xlength(x) == 0 || Rf_xlength(x) > PM_SMALL_CELLS)
    return R_NilValue;
  const int32_t rows = Rf_nrows(x), columns = Rf_ncols(x), parts = TYPEOF(x) == CPLXSXP ? 2 : 1;
  const double *const real = parts == 2             ? (const double *)COMPLEX(x)
                             : TYPEOF(x) == REALSXP ? REAL(x)
                                                    : NULL;
  const int32_t *const whole = real == NULL ? INTEGER(x) : NULL;
  double entry[2 * PM_SMALL_CELLS], value[2] = {0};
  for (int32_t j = 0, at = 0; j < columns; j++)
    for (int32_t i = 0; i < rows; i++)
      for (int32_t part = 0; part < parts; part++, at++) {
        const int32_t place = rows < columns ? (i * columns + j) * parts + part : at;
        entry[place] = real != NULL ? real[at] : as_real(whole[at]);
      }
  pm_context ctx = {.budget = INFINITY, .threads = 1, .vector_bits = Rf_asInteger(vector_bits)};
  const bool found =
      pm_small_permanent(&ctx, entry, pm_min(rows, columns), pm_max(rows, columns), parts, value);
  pm_release(&ctx, 0);
  if (!found) return R_NilValue;
  return parts == 2 ? new_complex(value[0] + 0, value[1] + 0) : Rf_ScalarReal(value[0] + 0);
}

/* Of the surveyed graph of codes. Its `phase` has the modulus 1, or 0. */
SEXP pm_r_complex_total(SEXP handle, SEXP blocks, SEXP values) {
  pm_workspace *const ws = pm_workspace_of(handle);
  pm_complex z;
  double error = 0;
  pm_check(ws, pm_coded_total(&ws->ctx, pm_read_solved(ws, blocks), (const double *)COMPLEX(values),
                              &z, &error));
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"value", "log", "phase", "error", ""}));
  SET_VECTOR_ELT(out, 0, new_complex(pm_narrow(z.re), pm_narrow(z.im)));
  const pm_wide unit = pm_complex_level(&z);
  const double size = hypot(z.re.mantissa, z.im.mantissa), over = size > 0 ? size : 1;
  SET_VECTOR_ELT(out, 1, Rf_ScalarReal(pm_wide_log(pm_wide_mul(unit, pm_widen(size)))));
  SET_VECTOR_ELT(out, 2, new_complex(z.re.mantissa / over + 0, z.im.mantissa / over + 0));
  SET_VECTOR_ELT(out, 3, Rf_ScalarReal(error));
  UNPROTECT(1);
  return out;
}
