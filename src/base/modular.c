#include "base/modular.h"

pm_field pm_next_field(uint64_t after) {
  mpz_t prime;
  mpz_init(prime);
  pm_integer_set(prime, after);
  mpz_nextprime(prime, prime);
  pm_field f = {.p = pm_integer_word(prime)};
  mpz_clear(prime);
  f.inverse = f.p; /* right to 3 bits; each Newton step doubles them */
  for (int32_t k = 0; k < 5; k++) f.inverse *= 2 - f.p * f.inverse;
  f.square = f.one = (0 - f.p) % f.p;
  for (int32_t k = 0; k < 64; k++) f.square = pm_mod_add(&f, f.square, f.square);
  return f;
}

uint64_t pm_mod_power(const pm_field *f, uint64_t a, uint64_t exponent) {
  uint64_t power = f->one;
  for (; exponent > 0; exponent >>= 1, a = pm_mod_mul(f, a, a))
    if (exponent & 1) power = pm_mod_mul(f, power, a);
  return power;
}

uint64_t pm_mod_invert(const pm_field *f, uint64_t a) { return pm_mod_power(f, a, f->p - 2); }

uint64_t pm_mod_integer(const pm_field *f, mpz_srcptr integer) {
  const uint64_t base = GMP_NUMB_BITS == 64 ? f->square : pm_mod_in(f, UINT64_C(1) << 32);
  uint64_t residue = 0;
  for (mp_size_t k = (mp_size_t)mpz_size(integer) - 1; k >= 0; k--)
    residue = pm_mod_add(f, pm_mod_mul(f, residue, base), pm_mod_in(f, mpz_getlimbn(integer, k)));
  return mpz_sgn(integer) < 0 ? pm_mod_sub(f, 0, residue) : residue;
}
