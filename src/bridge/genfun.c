/* Generating functions, which R holds as tables of their non-zero terms. */
#include "band/genfun.h"

#include "band/cumulants.h"
#include "band/poles.h"
#include "bridge/workspace.h"

SEXP pm_r_genfun(SEXP handle, SEXP s, SEXP t, SEXP bivariate) {
  pm_workspace *const ws = pm_workspace_of(handle);
  pm_band_table table;
  pm_rational f;
  pm_check(ws, pm_band_build(&ws->ctx, Rf_asInteger(s), Rf_asInteger(t), false, &table));
  pm_check(ws, pm_band_genfun(&ws->ctx, &table, Rf_asLogical(bivariate) == TRUE, &f));
  const int32_t size = f.z_size * f.y_size;
  int32_t terms = 0;
  for (int32_t k = 0; k < size; k++)
    terms += (mpz_sgn(f.numerator + k) != 0) + (mpz_sgn(f.denominator + k) != 0);
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"below", "z", "y", "coefficient", ""}));
  int32_t *const below = LOGICAL(pm_add(ws, out, 0, LGLSXP, terms));
  int32_t *const z = INTEGER(pm_add(ws, out, 1, INTSXP, terms));
  int32_t *const y = INTEGER(pm_add(ws, out, 2, INTSXP, terms));
  SEXP coefficient = pm_add(ws, out, 3, STRSXP, terms);
  for (int32_t k = 0, at = 0; k < 2 * size; k++) {
    mpz_srcptr own = (k < size ? f.numerator : f.denominator) + k % size;
    char *text;
    if (mpz_sgn(own) == 0) continue;
    pm_check(ws, pm_integer_text(&ws->ctx, own, &text));
    SET_STRING_ELT(coefficient, at, Rf_mkChar(text));
    pm_free(&ws->ctx, text);
    below[at] = k >= size;
    z[at] = k % size / f.y_size;
    y[at++] = k % f.y_size;
  }
  UNPROTECT(1);
  return out;
}

static pm_rational read_genfun(pm_workspace *ws, SEXP genfun) {
  SEXP coefficient = pm_element(genfun, "coefficient");
  const int32_t *const below = LOGICAL(pm_element(genfun, "below"));
  const int32_t terms = Rf_length(coefficient);
  const int32_t *const z = INTEGER(pm_element(genfun, "z"));
  const int32_t *const y = INTEGER(pm_element(genfun, "y"));
  pm_rational f = {.z_size = 1, .y_size = 1};
  for (int32_t k = 0; k < terms; k++) {
    f.z_size = pm_max(f.z_size, z[k] + 1);
    f.y_size = pm_max(f.y_size, y[k] + 1);
  }
  const int64_t size = (int64_t)f.z_size * f.y_size;
  pm_check(ws, pm_new_integers(&ws->ctx, 2 * size, &f.numerator));
  pm_check(ws, pm_reserve(&ws->ctx, 200.0 * terms));
  f.denominator = f.numerator + size;
  for (int32_t k = 0; k < terms; k++) {
    mpz_set_str(f.numerator + below[k] * size + (int64_t)z[k] * f.y_size + y[k],
                CHAR(STRING_ELT(coefficient, k)), 10);
    pm_tick(&ws->ctx, 300);
  }
  return f;
}

static Rcomplex to_r(double complex z) {
  Rcomplex out;
  out.r = creal(z);
  out.i = cimag(z);
  return out;
}

SEXP pm_r_poles(SEXP handle, SEXP genfun) {
  pm_workspace *const ws = pm_workspace_of(handle);
  const pm_rational f = read_genfun(ws, genfun);
  pm_fractions found;
  pm_check(ws, pm_partial_fractions(&ws->ctx, &f, &found));
  SEXP out = PROTECT(Rf_mkNamed(
      VECSXP, (const char *[]){"pole", "coefficient", "multiplicity", "power", "degree", ""}));
  for (int32_t k = 0; k < 4; k++) pm_add(ws, out, k, k < 2 ? CPLXSXP : INTSXP, found.count);
  for (int32_t k = 0; k < found.count; k++) {
    COMPLEX(VECTOR_ELT(out, 0))[k] = to_r(found.term[k].pole);
    COMPLEX(VECTOR_ELT(out, 1))[k] = to_r(found.term[k].coefficient);
    INTEGER(VECTOR_ELT(out, 2))[k] = found.term[k].multiplicity;
    INTEGER(VECTOR_ELT(out, 3))[k] = found.term[k].power;
  }
  SET_VECTOR_ELT(out, 4, Rf_ScalarInteger(found.degree));
  UNPROTECT(1);
  return out;
}

SEXP pm_r_genfun_moments(SEXP handle, SEXP genfun, SEXP n, SEXP order) {
  pm_workspace *const ws = pm_workspace_of(handle);
  const pm_rational f = read_genfun(ws, genfun);
  const double size = Rf_asReal(order) * Rf_length(n);
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"falling_moment", "cumulant", ""}));
  double *const falling = REAL(pm_add(ws, out, 0, REALSXP, size));
  double *const cumulant = REAL(pm_add(ws, out, 1, REALSXP, size));
  pm_check(ws, pm_genfun_moments(&ws->ctx, &f, REAL(n), Rf_length(n), Rf_asInteger(order), falling,
                                 cumulant));
  UNPROTECT(1);
  return out;
}
