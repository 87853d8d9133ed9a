/* A rational function P(y, z) / Q(y, z) with whole coefficients, from its series in z. */
#ifndef PM_BAND_RATIONAL_H
#define PM_BAND_RATIONAL_H

#include "base/modular.h"

/* In lowest terms, with Q = 1 at z = 0. The coefficient of z^i y^j is at [i * y_size + j]. */
typedef struct {
  int32_t z_size, y_size;
  mpz_ptr numerator, denominator;
} pm_rational;

/* A series whose first `terms` coefficients can be had modulo any prime, at any y. */
typedef struct {
  const void *self;
  void (*fill)(const void *self, const pm_field *f, uint64_t y, int32_t terms, uint64_t *series,
               uint64_t *scratch, pm_context *poll);
  int64_t scratch;  /* words */
  int32_t order;    /* bounds the degrees in z: deg Q <= order and deg P < order */
  int32_t y_degree; /* bounds the degrees in y; with 0, y is 1 */
} pm_series;

/* Berlekamp-Massey at many y and primes, then interpolation and Chinese remaindering. It stops
 * when the result also gives the series for a new prime and a new y, past 2 * order terms. */
pm_status pm_find_rational(pm_context *ctx, const pm_series *series, pm_rational *out);

#endif
