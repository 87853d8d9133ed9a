/* Arithmetic modulo primes below 2^62, in Montgomery's form. */
#ifndef PM_MODULAR_H
#define PM_MODULAR_H

#include "base/bigint.h"
#include "base/bits.h"

/* A residue x is held as x * 2^64 mod p. */
typedef struct {
  uint64_t p, inverse;  /* p * inverse = 1 mod 2^64 */
  uint64_t one, square; /* 2^64 and 2^128 mod p */
} pm_field;

/* The field of the first prime above `after`. */
pm_field pm_next_field(uint64_t after);

static inline uint64_t pm_mod_add(const pm_field *f, uint64_t a, uint64_t b) {
  return a + b >= f->p ? a + b - f->p : a + b;
}

static inline uint64_t pm_mod_sub(const pm_field *f, uint64_t a, uint64_t b) {
  return a - b + (f->p & (0 - (uint64_t)(a < b)));
}

/* a * b / 2^64 mod p, for a * b < p * 2^64. */
static inline uint64_t pm_mod_mul(const pm_field *f, uint64_t a, uint64_t b) {
  return pm_mod_sub(f, pm_mul_high(a, b), pm_mul_high(a * b * f->inverse, f->p));
}

static inline uint64_t pm_mod_in(const pm_field *f, uint64_t x) {
  return pm_mod_mul(f, x, f->square);
}
static inline uint64_t pm_mod_out(const pm_field *f, uint64_t a) { return pm_mod_mul(f, a, 1); }

uint64_t pm_mod_power(const pm_field *f, uint64_t a, uint64_t exponent);
uint64_t pm_mod_invert(const pm_field *f, uint64_t a);
uint64_t pm_mod_integer(const pm_field *f, mpz_srcptr integer);

#endif
