#include "planar/floats.h"

typedef struct {
  uint64_t power;
  mp_limb_t limb[];
} long_number;

static pm_wide times_power_of_two(double x, int64_t power) {
  return pm_wide_mul(pm_widen(x), pm_wide_power_of_two(power));
}

pm_wide pm_short_ratio(pm_short a, pm_short b) {
  return times_power_of_two((double)a.digits / (double)b.digits, (int64_t)(a.power - b.power));
}

static void long_set(void *self, void *to, double weight) {
  const pm_long_format *const f = self;
  long_number *const x = to;
  int power = 0;
  frexp(weight, &power);
  const int32_t whole_limbs = (int32_t)ceil((double)power / GMP_NUMB_BITS);
  double rest = weight == 0 ? 0.5 : ldexp(weight, -whole_limbs * GMP_NUMB_BITS);
  for (mp_size_t k = f->limbs - 1; k >= 0; k--) {
    rest = ldexp(rest, GMP_NUMB_BITS);
    x->limb[k] = (mp_limb_t)rest;
    rest -= floor(rest);
  }
  x->power = (uint64_t)(weight == 0 ? -PM_INFINITESIMAL / GMP_NUMB_BITS : whole_limbs);
}

/* Keeps the highest limbs of a result, whose very highest may be 0. */
static void keep_top(const pm_long_format *f, long_number *to, const mp_limb_t *limb,
                     mp_size_t size, uint64_t power) {
  const bool shift = limb[size - 1] == 0;
  for (mp_size_t k = 0; k < f->limbs; k++) to->limb[k] = limb[size - shift - f->limbs + k];
  to->power = power - shift;
}

static void long_times(void *self, void *to, const void *a, const void *b) {
  const pm_long_format *const f = self;
  const long_number *const x = a, *const y = b;
  mpn_mul_n(f->scratch, x->limb, y->limb, f->limbs);
  keep_top(f, to, f->scratch, 2 * f->limbs, x->power + y->power);
}

/* The share of `low`, moved `gap` limbs down, in a sum of `size` limbs; or else of the rest. */
static void write_share(pm_long_format *f, const mp_limb_t *low, mp_size_t gap, mp_size_t size,
                        bool of_rest) {
  const mp_size_t limbs = f->limbs;
  mp_limb_t *const sum = f->scratch, *const top = sum + limbs + 1, *const share = f->shares;
  mpn_zero(share, limbs);
  if (gap < limbs) {
    mpn_zero(top, 2 * limbs - 1);
    mpn_copyi(top + limbs - 1, low + gap, limbs - gap);
    mpn_tdiv_qr(share, top, 0, top, 2 * limbs - 1, sum, size);
  }
  if (of_rest) {
    mpn_neg(share, share, limbs);
    share[limbs - 1]++;
  }
  f->shares += limbs;
}

static void long_plus(void *self, void *to, const void *a, const void *b) {
  pm_long_format *const f = self;
  const bool second = (((const long_number *)a)->power - ((const long_number *)b)->power) >> 63;
  const long_number *const high = second ? b : a, *const low = second ? a : b;
  const mp_size_t limbs = f->limbs, gap = pm_min64((int64_t)(high->power - low->power), limbs);
  mp_limb_t *const sum = f->scratch;
  sum[limbs] = 0;
  if (gap == limbs) mpn_copyi(sum, high->limb, limbs);
  else sum[limbs] = mpn_add(sum, high->limb, limbs, low->limb + gap, limbs - gap);
  keep_top(f, to, sum, limbs + 1, high->power + 1);
  if (f->shares != NULL) write_share(f, low->limb, gap, limbs + (sum[limbs] != 0), second);
}

pm_status pm_long_arithmetic(pm_context *ctx, int32_t bits, pm_long_format *format,
                             pm_arithmetic *out) {
  *format = (pm_long_format){.limbs = 1 + (bits + GMP_NUMB_BITS - 1) / GMP_NUMB_BITS};
  PM_NEW(ctx, format->scratch, 3 * format->limbs);
  const size_t bytes = sizeof(long_number) + (size_t)format->limbs * sizeof(mp_limb_t);
  *out = (pm_arithmetic){format, (bytes + 7) / 8 * 8, long_set, long_times, long_plus};
  return PM_OK;
}

static double fraction(const pm_long_format *f, const long_number *x) {
  double sum = 0;
  for (mp_size_t k = 0; k < f->limbs; k++) sum = ldexp(sum + (double)x->limb[k], -GMP_NUMB_BITS);
  return sum;
}

pm_wide pm_long_ratio(const pm_long_format *format, const void *a, const void *b) {
  const long_number *const x = a, *const y = b;
  return times_power_of_two(fraction(format, x) / fraction(format, y),
                            (int64_t)(x->power - y->power) * GMP_NUMB_BITS);
}
