/* Polynomials with whole coefficients, evaluated at complex points in high precision. */
#ifndef PM_BAND_POLYNOMIAL_H
#define PM_BAND_POLYNOMIAL_H

#include <complex.h>

#include "band/rational.h"

typedef struct {
  int32_t degree; /* -1 for the zero polynomial */
  mpz_ptr coefficient;
} pm_polynomial;

/* Without the leading zeros of `size` coefficients. */
pm_polynomial pm_polynomial_of(mpz_ptr coefficient, int32_t size);
/* One part of a rational function, at y = 1. */
pm_status pm_at_one(pm_context *ctx, const pm_rational *f, mpz_srcptr part, pm_polynomial *out);
/* p / q in lowest terms; q is 1 at 0. */
pm_status pm_reduce(pm_context *ctx, pm_polynomial *p, pm_polynomial *q);
/* Enough binary digits to evaluate it near a root. */
int64_t pm_precision_for(const pm_polynomial *p);

/* A point, and room for the first `terms` Taylor coefficients about it. */
typedef struct {
  int32_t terms;
  mpf_ptr point, taylor, spare; /* each number is two: real, then imaginary */
} pm_evaluator;

pm_status pm_new_evaluator(pm_context *ctx, int32_t terms, int64_t bits, pm_evaluator *out);
void pm_set_point(const pm_evaluator *e, double complex z);
/* Fills the first `terms` of e->taylor. */
void pm_evaluate(pm_context *ctx, const pm_evaluator *e, const pm_polynomial *p, int32_t terms);
/* a / b, though each may be past the range of a double. */
double complex pm_quotient(mpf_srcptr a, mpf_srcptr b);
/* Moves the point by Newton's method, `steps` times, and returns the last step. */
double complex pm_newton(pm_context *ctx, const pm_evaluator *e, const pm_polynomial *p,
                         int32_t steps);

#endif
