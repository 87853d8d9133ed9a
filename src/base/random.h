/* Random streams: SplitMix64 (Steele, Lea and Flood 2014), one stream for each draw. */
#ifndef PM_RANDOM_H
#define PM_RANDOM_H

#include "base/bits.h"

typedef struct {
  uint64_t counter;
} pm_random;

static inline uint64_t pm_mix(uint64_t z) {
  z = (z ^ (z >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
  z = (z ^ (z >> 27)) * UINT64_C(0x94d049bb133111eb);
  return z ^ (z >> 31);
}

static inline pm_random pm_stream(uint64_t key, uint64_t index) {
  return (pm_random){pm_mix(pm_mix(key) ^ pm_mix(index + UINT64_C(0x632be59bd9b4e019)))};
}

/* The stream after so many numbers. */
static inline pm_random pm_skip(pm_random random, uint64_t count) {
  return (pm_random){random.counter + count * UINT64_C(0x9e3779b97f4a7c15)};
}

static inline uint64_t pm_next(pm_random *random) {
  *random = pm_skip(*random, 1);
  return pm_mix(random->counter);
}

/* Uniform on 0, ..., size - 1, to within 2^-64 for each value. */
static inline int32_t pm_below(pm_random *random, int32_t size) {
  return (int32_t)pm_mul_high(pm_next(random), (uint64_t)size);
}

/* Uniform on [0, 1). */
static inline double pm_uniform(pm_random *random) {
  return (double)(int64_t)(pm_next(random) >> 11) * 0x1p-53;
}

/* An index drawn in proportion to weights, given their running sums; never one of weight 0. */
static inline int32_t pm_pick(pm_random *random, const double *cumulative, int32_t size) {
  const double total = cumulative[size - 1], point = pm_uniform(random) * total;
  int32_t index = 0;
  for (int32_t k = 0; k < size - 1; k++) index += cumulative[k] <= point;
  while (index > 0 && cumulative[index - 1] >= total) index--; /* point rounded up to total */
  return index;
}

#endif
