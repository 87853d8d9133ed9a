#include "band/polynomial.h"

pm_polynomial pm_polynomial_of(mpz_ptr coefficient, int32_t size) {
  while (size > 0 && mpz_sgn(coefficient + size - 1) == 0) size--;
  return (pm_polynomial){size - 1, coefficient};
}

pm_status pm_at_one(pm_context *ctx, const pm_rational *f, mpz_srcptr part, pm_polynomial *out) {
  mpz_ptr sum;
  PM_TRY(pm_new_integers(ctx, f->z_size, &sum));
  for (int32_t i = 0; i < f->z_size; i++)
    for (int32_t j = 0; j < f->y_size; j++)
      mpz_add(sum + i, sum + i, part + (int64_t)i * f->y_size + j);
  *out = pm_polynomial_of(sum, f->z_size);
  return PM_OK;
}

static void quotient_series(const void *self, const pm_field *f, uint64_t y, int32_t terms,
                            uint64_t *series, uint64_t *q, pm_context *poll) {
  const pm_polynomial *const part = self;
  (void)y;
  for (int32_t i = 0; i <= part[1].degree; i++) q[i] = pm_mod_integer(f, part[1].coefficient + i);
  for (int32_t k = 0; k < terms; k++) {
    series[k] = k <= part[0].degree ? pm_mod_integer(f, part[0].coefficient + k) : 0;
    for (int32_t i = 1; i <= pm_min(k, part[1].degree); i++)
      series[k] = pm_mod_sub(f, series[k], pm_mod_mul(f, q[i], series[k - i]));
    pm_tick(poll, 3.0 * part[1].degree);
  }
}

pm_status pm_reduce(pm_context *ctx, pm_polynomial *p, pm_polynomial *q) {
  const pm_polynomial part[2] = {*p, *q};
  const pm_series series = {.self = part,
                            .fill = quotient_series,
                            .scratch = q->degree + 1,
                            .order = pm_max(q->degree, p->degree + 1)};
  pm_rational f;
  PM_TRY(pm_find_rational(ctx, &series, &f));
  *p = pm_polynomial_of(f.numerator, f.z_size);
  *q = pm_polynomial_of(f.denominator, f.z_size);
  return PM_OK;
}

int64_t pm_precision_for(const pm_polynomial *p) {
  size_t bits = 0;
  for (int32_t k = 0; k <= p->degree; k++)
    if (mpz_sizeinbase(p->coefficient + k, 2) > bits) bits = mpz_sizeinbase(p->coefficient + k, 2);
  return 192 + 2 * (int64_t)bits;
}

pm_status pm_new_evaluator(pm_context *ctx, int32_t terms, int64_t bits, pm_evaluator *out) {
  out->terms = terms;
  PM_TRY(pm_new_floats(ctx, 5 + INT64_C(2) * terms, bits, &out->point));
  out->spare = out->point + 2;
  out->taylor = out->point + 5;
  return PM_OK;
}

void pm_set_point(const pm_evaluator *e, double complex z) {
  mpf_set_d(e->point, creal(z));
  mpf_set_d(e->point + 1, cimag(z));
}

static void times_point(const pm_evaluator *e, mpf_ptr a) {
  mpf_mul(e->spare, a, e->point + 1);
  mpf_mul(e->spare + 1, a + 1, e->point + 1);
  mpf_mul(a, a, e->point);
  mpf_mul(a + 1, a + 1, e->point);
  mpf_sub(a, a, e->spare + 1);
  mpf_add(a + 1, a + 1, e->spare);
}

/* Horner's rule, each coefficient feeding the next. */
void pm_evaluate(pm_context *ctx, const pm_evaluator *e, const pm_polynomial *p, int32_t terms) {
  for (int32_t k = 0; k < 2 * terms; k++) mpf_set_ui(e->taylor + k, 0);
  for (int32_t i = p->degree; i >= 0; i--) {
    for (int32_t k = 2 * terms - 2; k > 0; k -= 2) {
      times_point(e, e->taylor + k);
      mpf_add(e->taylor + k, e->taylor + k, e->taylor + k - 2);
      mpf_add(e->taylor + k + 1, e->taylor + k + 1, e->taylor + k - 1);
    }
    times_point(e, e->taylor);
    mpf_set_z(e->spare + 2, p->coefficient + i);
    mpf_add(e->taylor, e->taylor, e->spare + 2);
    pm_tick(ctx, 4.0 * terms * pm_multiply_work((double)mpf_get_prec(e->point)));
  }
}

/* The number over 2^exponent. */
static double complex split(mpf_srcptr a, long *exponent) {
  long real_exponent = 0, imaginary_exponent = 0;
  const double real = mpf_get_d_2exp(&real_exponent, a),
               imaginary = mpf_get_d_2exp(&imaginary_exponent, a + 1);
  *exponent = imaginary == 0 || (real != 0 && real_exponent > imaginary_exponent)
                  ? real_exponent
                  : imaginary_exponent;
  return scalbln(real, real_exponent - *exponent) +
         scalbln(imaginary, imaginary_exponent - *exponent) * I;
}

double complex pm_quotient(mpf_srcptr a, mpf_srcptr b) {
  long above = 0, below = 0;
  const double complex top = split(a, &above), bottom = split(b, &below);
  return top / bottom * scalbln(1, above - below);
}

double complex pm_newton(pm_context *ctx, const pm_evaluator *e, const pm_polynomial *p,
                         int32_t steps) {
  double complex step = 0;
  for (int32_t k = 0; k < steps; k++) {
    pm_evaluate(ctx, e, p, 2);
    step = pm_quotient(e->taylor, e->taylor + 2);
    if (!isfinite(cabs(step))) return INFINITY;
    mpf_set_d(e->spare, creal(step));
    mpf_sub(e->point, e->point, e->spare);
    mpf_set_d(e->spare, cimag(step));
    mpf_sub(e->point + 1, e->point + 1, e->spare);
  }
  return step;
}
