/* Positive floating-point numbers for planar/straight_line.h: short ones, whose digits fill one
 * word, and long ones of any length. Both round down, which the error bound of a count relies on.
 *
 * Moves rescale the stretches in ways that cancel in the end, but may take a weight's exponent out
 * of any range. So exponents wrap around modulo 2^64. The two terms of a sum share their scale, and
 * the difference of their exponents is right as long as its true size is below 2^63.
 * vignette("derivations") explains this, and the size of the infinitesimal. */
#ifndef PM_FLOATS_H
#define PM_FLOATS_H

#include <gmp.h>

#include "base/wide.h"
#include "planar/straight_line.h"

/* The infinitesimal that stands for a weight of 0 is about 2 to minus this power. On a graph of up
 * to PM_MOST_PLANAR_EDGES edges, whatever its weights, all the states that use the infinitesimal
 * together add less than 2^-(2^33) of the permanent. */
#define PM_INFINITESIMAL (INT64_C(1) << 36)

/* digits / 2^64 * 2^power, with the top bit of `digits` set. */
typedef struct {
  uint64_t digits, power;
} pm_short;

/* The relative error of an operation is below this. */
#define PM_SHORT_ROUNDING 0x1p-63

static inline void pm_short_set(void *self, void *to, double weight) {
  int power = 0;
  const uint64_t digits = (uint64_t)ldexp(frexp(weight == 0 ? 1 : weight, &power), 64);
  (void)self;
  *(pm_short *)to = (pm_short){digits, (uint64_t)(weight == 0 ? -PM_INFINITESIMAL : power)};
}

PM_KERNEL pm_short pm_short_product(pm_short a, pm_short b) {
  const uint64_t high = pm_mul_high(a.digits, b.digits), shift = 1 - (high >> 63);
  const uint64_t next = (a.digits * b.digits) >> 63;
  return (pm_short){high + ((high + next) & (0 - shift)), a.power + b.power - shift};
}

static inline void pm_short_times(void *self, void *to, const void *a, const void *b) {
  (void)self;
  *(pm_short *)to = pm_short_product(*(const pm_short *)a, *(const pm_short *)b);
}

/* Masks stand for branches, which could not be predicted. */
PM_KERNEL pm_short pm_short_sum(pm_short a, pm_short b) {
  const uint64_t ahead = a.power - b.power, swap = 0 - (ahead >> 63), gap = (ahead ^ swap) - swap;
  const uint64_t change = (a.digits ^ b.digits) & swap, high = a.digits ^ change;
  const uint64_t sum = high + (((b.digits ^ change) >> (gap & 63)) & (0 - (uint64_t)(gap < 64)));
  const uint64_t carry = sum < high;
  return (pm_short){sum >> carry | carry << 63, a.power - (ahead & swap) + carry};
}

static inline void pm_short_plus(void *self, void *to, const void *a, const void *b) {
  (void)self;
  *(pm_short *)to = pm_short_sum(*(const pm_short *)a, *(const pm_short *)b);
}

static inline pm_arithmetic pm_short_arithmetic(void) {
  return (pm_arithmetic){NULL, sizeof(pm_short), pm_short_set, pm_short_times, pm_short_plus};
}

pm_wide pm_short_ratio(pm_short a, pm_short b);

/* A long number is its exponent, counted in limbs, and then its limbs; the highest is not 0. So the
 * relative error of an operation is below 2 in the second limb. */
typedef struct {
  mp_size_t limbs;
  mp_limb_t *scratch;
  /* If not NULL, each sum writes its second term's share here, and moves on. A share has `limbs`
   * limbs, of which the highest is its whole part. */
  mp_limb_t *shares;
} pm_long_format;

/* With at least this many good bits. `format` must outlive the arithmetic. */
pm_status pm_long_arithmetic(pm_context *ctx, int32_t bits, pm_long_format *format,
                             pm_arithmetic *out);

pm_wide pm_long_ratio(const pm_long_format *format, const void *a, const void *b);

#endif
