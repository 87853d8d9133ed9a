/* Small integer helpers. */
#ifndef PM_BITS_H
#define PM_BITS_H

#include <stdint.h>

static inline int32_t pm_min(int32_t a, int32_t b) { return a < b ? a : b; }
static inline int32_t pm_max(int32_t a, int32_t b) { return a > b ? a : b; }
static inline int64_t pm_min64(int64_t a, int64_t b) { return a < b ? a : b; }

/* The high word of a * b. */
static inline uint64_t pm_mul_high(uint64_t a, uint64_t b) {
#ifdef __SIZEOF_INT128__
  __extension__ typedef unsigned __int128 uint128;
  return (uint64_t)(((uint128)a * b) >> 64);
#else
  const uint64_t a0 = (uint32_t)a, a1 = a >> 32, b0 = (uint32_t)b, b1 = b >> 32;
  const uint64_t middle = a1 * b0 + ((a0 * b0) >> 32);
  return a1 * b1 + (middle >> 32) + ((a0 * b1 + (uint32_t)middle) >> 32);
#endif
}

/* The number of binary digits of x. */
static inline int32_t pm_bit_length(uint64_t x) { return x == 0 ? 0 : 64 - __builtin_clzll(x); }

#endif
