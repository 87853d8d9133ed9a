/* Every number here is a power series in u, cut after `terms` terms, in high precision. */
#include "band/cumulants.h"

#include "band/poles.h"

typedef struct {
  pm_context *ctx;
  int32_t terms, degree;
  int64_t bits;
  mpf_ptr p, q;           /* [power of z][term] */
  mpf_ptr rate;           /* minus the log of the dominant pole */
  mpf_ptr spare, a, b, c; /* one number, and three series */
} algebra;

static mpf_ptr at(const algebra *w, mpf_ptr series, int64_t index) {
  return series + index * w->terms;
}

static void clear(const algebra *w, mpf_ptr series) {
  for (int32_t k = 0; k < w->terms; k++) mpf_set_ui(series + k, 0);
}

static void copy(const algebra *w, mpf_ptr to, mpf_srcptr from) {
  for (int32_t k = 0; k < w->terms; k++) mpf_set(to + k, from + k);
}

/* sum += sign * a * b */
static void add_product(const algebra *w, mpf_ptr sum, int32_t sign, mpf_srcptr a, mpf_srcptr b) {
  for (int32_t i = 0; i < w->terms; i++)
    for (int32_t j = 0; i + j < w->terms && mpf_sgn(a + i) != 0; j++) {
      mpf_mul(w->spare, a + i, b + j);
      if (sign > 0) mpf_add(sum + i + j, sum + i + j, w->spare);
      else mpf_sub(sum + i + j, sum + i + j, w->spare);
    }
  pm_tick(w->ctx, w->terms * w->terms * pm_multiply_work((double)w->bits));
}

/* If e = exp(l), then k e_k is the sum of i l_i e_(k - i). This sums those with 0 < i < k. */
static void inner_terms(const algebra *w, mpf_ptr sum, mpf_srcptr l, mpf_srcptr e, int32_t k) {
  mpf_set_ui(sum, 0);
  for (int32_t i = 1; i < k; i++) {
    mpf_mul(w->spare, l + i, e + k - i);
    mpf_mul_ui(w->spare, w->spare, (uint32_t)i);
    mpf_add(sum, sum, w->spare);
  }
  mpf_div_ui(sum, sum, (uint32_t)k);
}

/* l = log(e / e_0) */
static void logarithm(const algebra *w, mpf_ptr l, mpf_srcptr e) {
  mpf_set_ui(l, 0);
  for (int32_t k = 1; k < w->terms; k++) {
    inner_terms(w, l + k, l, e, k);
    mpf_sub(l + k, e + k, l + k);
    mpf_div(l + k, l + k, e);
  }
}

static void exponential(const algebra *w, mpf_ptr e, mpf_srcptr l) {
  mpf_set_ui(e, 1);
  for (int32_t k = 1; k < w->terms; k++) {
    inner_terms(w, e + k, l, e, k);
    mpf_add(e + k, e + k, l + k);
  }
}

static pm_status substitute(algebra *w, const pm_rational *f, mpz_srcptr part, mpf_ptr *out) {
  PM_TRY(pm_new_floats(w->ctx, (int64_t)f->z_size * w->terms, w->bits, out));
  for (int32_t i = 0; i < f->z_size; i++)
    for (int32_t j = 0; j < f->y_size; j++) {
      mpf_set_z(w->spare, part + (int64_t)i * f->y_size + j);
      for (int32_t k = 0; k < w->terms && mpf_sgn(w->spare) != 0; k++) {
        mpf_add(at(w, *out, i) + k, at(w, *out, i) + k, w->spare);
        mpf_mul_ui(w->spare, w->spare, (uint32_t)j);
        mpf_div_ui(w->spare, w->spare, (uint32_t)k + 1);
      }
      pm_tick(w->ctx, 200.0 * w->terms);
    }
  return PM_OK;
}

/* Solves Q(exp(u), z(u)) = 0. Each correction by the slope at u = 0 gains one term. */
static pm_status find_rate(algebra *w, const pm_polynomial *q) {
  pm_evaluator e;
  mpf_ptr pole = w->a, value = w->b, next = w->c;
  PM_TRY(pm_new_evaluator(w->ctx, 2, w->bits, &e));
  PM_TRY(pm_dominant_root(w->ctx, q, &e));
  clear(w, pole);
  mpf_set(pole, e.point);
  for (int32_t round = 0; round < w->terms + 4; round++) {
    clear(w, value);
    for (int32_t i = w->degree; i >= 0; i--) {
      copy(w, next, at(w, w->q, i));
      add_product(w, next, 1, value, pole);
      copy(w, value, next);
    }
    for (int32_t k = 0; k < w->terms; k++) {
      mpf_div(w->spare, value + k, e.taylor + 2);
      mpf_sub(pole + k, pole + k, w->spare);
    }
  }
  logarithm(w, w->rate, pole);
  for (int32_t k = 1; k < w->terms; k++) mpf_neg(w->rate + k, w->rate + k);
  return PM_OK;
}

/* What is left of a true 0 is far below any other value. */
static double to_double(const algebra *w, mpf_srcptr x) {
  long exponent = 0;
  const double mantissa = mpf_get_d_2exp(&exponent, x);
  return exponent < -w->bits / 2 ? 0 : scalbln(mantissa, exponent);
}

static void times_factorials(const algebra *w, mpf_ptr series) {
  for (int32_t i = 2; i < w->terms; i++)
    for (int32_t k = i; k < w->terms; k++) mpf_mul_ui(series + k, series + k, (uint32_t)i);
}

/* From the generating function of the cumulants in w->a. */
static void report(const algebra *w, double *falling, double *cumulant) {
  exponential(w, w->b, w->a);
  times_factorials(w, w->a);
  times_factorials(w, w->b);
  for (int32_t k = 1; k < w->terms; k++) {
    cumulant[k - 1] = to_double(w, w->a + k);
    falling[k - 1] = to_double(w, w->b + k);
    /* b[m] is the mean of theta^(m - k) times the falling power k; times theta - k next. */
    for (int32_t m = w->terms - 1; m > k; m--) {
      mpf_mul_ui(w->spare, w->b + m - 1, (uint32_t)k);
      mpf_sub(w->b + m, w->b + m, w->spare);
    }
  }
}

static pm_status start_algebra(algebra *w, const pm_rational *f, pm_polynomial *q) {
  PM_TRY(pm_at_one(w->ctx, f, f->denominator, q));
  w->bits = pm_precision_for(q) + 320 + INT64_C(32) * w->terms;
  PM_TRY(pm_new_floats(w->ctx, 1, w->bits, &w->spare));
  mpf_ptr *const series[] = {&w->rate, &w->a, &w->b, &w->c};
  for (size_t k = 0; k < sizeof series / sizeof *series; k++)
    PM_TRY(pm_new_floats(w->ctx, w->terms, w->bits, series[k]));
  PM_TRY(substitute(w, f, f->numerator, &w->p));
  return substitute(w, f, f->denominator, &w->q);
}

/* Past `horizon` rows the other poles have died away, and each row adds the rate. */
pm_status pm_genfun_moments(pm_context *ctx, const pm_rational *f, const double *size,
                            int32_t count, int32_t order, double *falling, double *cumulant) {
  algebra w = {.ctx = ctx, .terms = order + 1, .degree = f->z_size - 1};
  const int32_t horizon = w.degree + 1000;
  pm_polynomial q;
  mpf_ptr coefficient;
  PM_TRY(start_algebra(&w, f, &q));
  PM_TRY(pm_new_floats(ctx, (horizon + INT64_C(1)) * w.terms, w.bits, &coefficient));
  if (count > 0 && size[count - 1] > horizon) PM_TRY(find_rate(&w, &q));
  for (int32_t index = 0, known = 0; index < count; index++, falling += order, cumulant += order) {
    const int32_t n = isinf(size[index]) ? 0 : (int32_t)fmin(size[index], horizon);
    for (; known <= n; known++) {
      if (known <= w.degree) copy(&w, at(&w, coefficient, known), at(&w, w.p, known));
      for (int32_t i = 1; i <= pm_min(known, w.degree); i++)
        add_product(&w, at(&w, coefficient, known), -1, at(&w, w.q, i),
                    at(&w, coefficient, known - i));
      ctx->progress = (double)known / horizon;
    }
    if (mpf_sgn(at(&w, coefficient, n)) <= 0) return PM_INACCURATE;
    logarithm(&w, w.a, at(&w, coefficient, n));
    clear(&w, w.c);
    mpf_set_d(w.c, isinf(size[index]) ? 1 : size[index] - n);
    add_product(&w, w.a, 1, w.c, w.rate);
    report(&w, falling, cumulant);
  }
  return PM_OK;
}
