/* GSL's roots are only a start: with coefficients of a hundred digits, most are wrong in doubles.
 * Aberth's iteration, on values found in high precision, takes them the rest of the way. */
#include "band/poles.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_poly.h>

/* The terms of 1 / q grow by the reciprocal of the nearest root. */
pm_status pm_dominant_root(pm_context *ctx, const pm_polynomial *q, const pm_evaluator *e) {
  const int32_t d = q->degree, terms = 600;
  const uint64_t mark = pm_mark(ctx);
  mpz_ptr series;
  if (d < 1) return PM_INACCURATE;
  PM_TRY(pm_new_integers(ctx, terms + 1, &series));
  PM_TRY(pm_reserve(ctx, (double)terms * terms * (double)pm_precision_for(q) / 64));
  mpz_set_ui(series, 1);
  for (int32_t k = 1; k <= terms; k++) {
    for (int32_t i = 1; i <= pm_min(k, d); i++)
      mpz_submul(series + k, q->coefficient + i, series + k - i);
    pm_tick(ctx, 200.0 * pm_min(k, d));
  }
  if (mpz_sgn(series + terms) == 0) return PM_INACCURATE;
  const double start =
      pm_narrow(pm_wide_div(pm_integer_wide(series + terms - 1), pm_integer_wide(series + terms)));
  pm_release(ctx, mark);
  if (!isfinite(start)) return PM_INACCURATE;
  pm_set_point(e, start);
  const double last = cabs(pm_newton(ctx, e, q, 8));
  return last < 1e-50 * fabs(start) && fabs(mpf_get_d(e->point) - start) < 1e-9 * fabs(start)
             ? PM_OK
             : PM_INACCURATE;
}

/* Where GSL fails, or the degree would keep it from a poll too long, a circle does as a start. */
static pm_status first_guesses(pm_context *ctx, const pm_polynomial *q, double complex *root) {
  const int32_t d = q->degree;
  double *coefficient;
  bool found = d <= 300;
  PM_NEW(ctx, coefficient, d + 1);
  for (int32_t k = 0; k <= d; k++) {
    coefficient[k] = pm_narrow(pm_integer_wide(q->coefficient + k));
    found = found && fabs(coefficient[k]) < 1e150;
  }
  if (found) {
    gsl_error_handler_t *const handler = gsl_set_error_handler_off();
    gsl_poly_complex_workspace *const space = gsl_poly_complex_workspace_alloc((size_t)d + 1);
    found = space != NULL && gsl_poly_complex_solve(coefficient, (size_t)d + 1, space,
                                                    (double *)root) == GSL_SUCCESS;
    gsl_poly_complex_workspace_free(space);
    gsl_set_error_handler(handler);
  }
  /* The turn parts equal guesses, and lets a conjugate pair become two real roots. */
  for (int32_t k = 0; k < d; k++)
    root[k] = found && isfinite(cabs(root[k])) ? root[k] * cexp(1e-7 * (k + 1) * I)
                                               : cexp((0.4 + 6.283185307 * k / d) * I);
  return PM_OK;
}

static pm_status find_roots(pm_context *ctx, const pm_polynomial *q, const pm_evaluator *e,
                            double complex *root) {
  const int32_t d = q->degree;
  bool *done;
  PM_NEW(ctx, done, d);
  PM_TRY(first_guesses(ctx, q, root));
  for (int32_t round = 0, left = d; left > 0; round++) {
    if (round > 500) return PM_INACCURATE;
    for (int32_t k = 0; k < d; k++) {
      if (done[k]) continue;
      double complex push = 0;
      for (int32_t m = 0; m < d; m++) push += m == k ? 0 : 1 / (root[k] - root[m]);
      pm_set_point(e, root[k]);
      const double complex newton = pm_newton(ctx, e, q, 1);
      root[k] -= newton / (1 - newton * push);
      if (!isfinite(cabs(root[k]))) return PM_INACCURATE;
      done[k] = cabs(newton) < 1e-14 * cabs(root[k]);
      left -= done[k];
    }
    ctx->progress = 1 - (double)left / d;
  }
  /* Each is within d Newton steps of a root; if these discs do not meet, none was missed. */
  for (int32_t k = 0; k < d; k++) {
    for (int32_t m = 0; m < k; m++)
      if (cabs(root[k] - root[m]) < 4e-14 * d * cabs(root[k])) return PM_INACCURATE;
    if (fabs(cimag(root[k])) < 1e-14 * cabs(root[k])) root[k] = creal(root[k]);
  }
  return PM_OK;
}

/* The terms of the pole at the evaluator's point: p / q as a series in w = 1 - z / pole. */
static pm_status expand_pole(pm_context *ctx, const pm_polynomial *p, const pm_polynomial *q,
                             const pm_evaluator *e, int32_t m, pm_fractions *out) {
  const uint64_t mark = pm_mark(ctx);
  const double complex pole = mpf_get_d(e->point) + mpf_get_d(e->point + 1) * I;
  pm_evaluator top, bottom;
  double complex *series;
  if (m < 1 || out->count + m > out->degree) return PM_INACCURATE;
  PM_NEW(ctx, series, m);
  PM_TRY(pm_new_evaluator(ctx, m, (int64_t)mpf_get_prec(e->point), &top));
  PM_TRY(pm_new_evaluator(ctx, 2 * m, (int64_t)mpf_get_prec(e->point), &bottom));
  top.point = bottom.point = e->point;
  pm_evaluate(ctx, &top, p, m);
  pm_evaluate(ctx, &bottom, q, 2 * m);
  mpf_srcptr lead = bottom.taylor + INT64_C(2) * m;
  for (int32_t k = 0; k < m; k++) {
    series[k] = pm_quotient(top.taylor + INT64_C(2) * k, lead);
    for (int32_t i = 1; i <= k; i++)
      series[k] -= pm_quotient(lead + INT64_C(2) * i, lead) * series[k - i];
  }
  double complex scale = 1;
  for (int32_t power = 1; power <= m; power++)
    out->term[out->count++] = (pm_fraction){pole, series[m - power] * (scale /= -pole), m, power};
  pm_release(ctx, mark);
  return PM_OK;
}

/* In lowest terms q' / q = slope / simple, where `simple` has each root of q once; its residues
 * are the multiplicities. */
static pm_status expand_all(pm_context *ctx, const pm_polynomial *p, const pm_polynomial *q,
                            const pm_evaluator *e, pm_fractions *out) {
  pm_polynomial slope = {.degree = q->degree - 1}, simple = *q;
  pm_evaluator other;
  double complex *root;
  PM_TRY(pm_new_integers(ctx, q->degree, &slope.coefficient));
  for (int32_t k = 1; k <= q->degree; k++)
    mpz_mul_ui(slope.coefficient + k - 1, q->coefficient + k, (uint32_t)k);
  PM_TRY(pm_reduce(ctx, &slope, &simple));
  PM_NEW(ctx, root, simple.degree);
  PM_TRY(find_roots(ctx, &simple, e, root));
  PM_TRY(pm_new_evaluator(ctx, 1, (int64_t)mpf_get_prec(e->point), &other));
  other.point = e->point;
  for (int32_t k = 0; k < simple.degree; k++) {
    pm_set_point(e, root[k]);
    pm_newton(ctx, e, &simple, 3);
    pm_evaluate(ctx, &other, &slope, 1);
    const double residue = creal(pm_quotient(other.taylor, e->taylor + 2));
    if (!(fabs(residue - round(residue)) < 1e-6 && fabs(residue) < PM_POLES_MAX + 1))
      return PM_INACCURATE;
    PM_TRY(expand_pole(ctx, p, q, e, (int32_t)round(residue), out));
  }
  return out->count == out->degree ? PM_OK : PM_INACCURATE;
}

pm_status pm_partial_fractions(pm_context *ctx, const pm_rational *f, pm_fractions *out) {
  pm_polynomial p, q;
  pm_evaluator e;
  PM_TRY(pm_at_one(ctx, f, f->numerator, &p));
  PM_TRY(pm_at_one(ctx, f, f->denominator, &q));
  PM_TRY(pm_reduce(ctx, &p, &q));
  *out = (pm_fractions){.degree = q.degree};
  if (q.degree == 0) return PM_OK;
  PM_NEW(ctx, out->term, q.degree);
  PM_TRY(pm_new_evaluator(ctx, 2, pm_precision_for(&q), &e));
  const pm_status all = q.degree > PM_POLES_MAX ? PM_INACCURATE : expand_all(ctx, &p, &q, &e, out);
  if (all != PM_INACCURATE) return all;
  out->count = 0;
  PM_TRY(pm_dominant_root(ctx, &q, &e));
  return expand_pole(ctx, &p, &q, &e, 1, out);
}
