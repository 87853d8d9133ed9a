/* Walker's alias tables: a choice among many in constant time. */
#ifndef PM_ALIAS_H
#define PM_ALIAS_H

#include "base/random.h"

typedef struct {
  double keep; /* the chance of not turning to `other` */
  int32_t other;
} pm_alias;

/* Returns the sum of the weights. `stack` has room for `count` numbers. */
double pm_fill_alias(const double *weight, int32_t count, int32_t *stack, pm_alias *out);

static inline int32_t pm_pick_alias(const pm_alias *table, int32_t count, uint64_t bits) {
  const int32_t k = (int32_t)pm_mul_high(bits, (uint64_t)count), other = table[k].other;
  const double point = (double)(int64_t)((bits * (uint64_t)count) >> 11) * 0x1p-53;
  return other + ((k - other) & -(int32_t)(point < table[k].keep));
}

#endif
