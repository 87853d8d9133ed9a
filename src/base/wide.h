/* Doubles with a wide exponent, for sums and products that would overflow or underflow. */
#ifndef PM_WIDE_H
#define PM_WIDE_H

#include <math.h>
#include <stdint.h>

#define PM_LOG2 0.693147180559945309417

/* The number mantissa * 2^(256 * scale), with 2^-256 <= |mantissa| <= 2^256 unless it is 0.
 * Scales move in large steps so that most operations are those of plain doubles. */
typedef struct {
  double mantissa;
  int64_t scale;
} pm_wide;

/* An infinite mantissa, or NaN, stays as it is. */
static inline pm_wide pm_wide_tidy(pm_wide a) {
  while (fabs(a.mantissa) > 0x1p256 && isfinite(a.mantissa))
    a = (pm_wide){a.mantissa * 0x1p-256, a.scale + 1};
  while (fabs(a.mantissa) < 0x1p-256 && a.mantissa != 0)
    a = (pm_wide){a.mantissa * 0x1p256, a.scale - 1};
  return a;
}

static inline pm_wide pm_widen(double x) { return pm_wide_tidy((pm_wide){x, 0}); }

static inline pm_wide pm_wide_power_of_two(int64_t power) {
  return (pm_wide){ldexp(1, (int)(power % 256)), power / 256};
}

static inline pm_wide pm_wide_mul(pm_wide a, pm_wide b) {
  return pm_wide_tidy((pm_wide){a.mantissa * b.mantissa, a.scale + b.scale});
}

static inline pm_wide pm_wide_div(pm_wide a, pm_wide b) {
  return pm_wide_tidy((pm_wide){a.mantissa / b.mantissa, a.scale - b.scale});
}

static inline pm_wide pm_wide_power(pm_wide a, int32_t exponent) {
  pm_wide power = {1, 0};
  for (; exponent > 0; exponent >>= 1, a = pm_wide_mul(a, a))
    if (exponent & 1) power = pm_wide_mul(power, a);
  return power;
}

static inline double pm_narrow(pm_wide a) {
  if (a.scale == 0) return a.mantissa;
  return ldexp(a.mantissa, 256 * (int)(a.scale < -8 ? -8 : a.scale > 8 ? 8 : a.scale));
}

static inline pm_wide pm_wide_add(pm_wide a, pm_wide b) {
  if (a.scale == b.scale) return pm_wide_tidy((pm_wide){a.mantissa + b.mantissa, a.scale});
  if (a.mantissa == 0) return b;
  if (b.mantissa == 0) return a;
  const pm_wide high = a.scale > b.scale ? a : b, low = a.scale > b.scale ? b : a;
  const double shifted = pm_narrow((pm_wide){low.mantissa, low.scale - high.scale});
  return pm_wide_tidy((pm_wide){high.mantissa + shifted, high.scale});
}

/* log |a| */
static inline double pm_wide_log(pm_wide a) {
  return log(fabs(a.mantissa)) + (double)a.scale * (256 * PM_LOG2);
}

static inline pm_wide pm_wide_exp(double x) {
  const double scale = round(x / (256 * PM_LOG2));
  return (pm_wide){exp(x - scale * (256 * PM_LOG2)), (int64_t)scale};
}

#endif
