/* Stable sorting by small whole keys. */
#ifndef PM_SORT_H
#define PM_SORT_H

#include "base/context.h"

/* 0, ..., n - 1 in a new array. */
pm_status pm_identity(pm_context *ctx, int32_t n, int32_t **out);

/* Reorders the n items so that key[item], which lies in 0, ..., largest, never falls. */
pm_status pm_sort_by(pm_context *ctx, int32_t *item, int32_t n, const int32_t *key,
                     int32_t largest);

/* Puts the numbers in rising order, in linear time if they are nearly in order already. */
void pm_sort_unsigned(uint32_t *value, int32_t n);

/* The number of entries of a sorted array that are below `value`. */
static inline int32_t pm_rank(const int32_t *sorted, int32_t n, int32_t value) {
  int32_t low = 0;
  while (low < n) {
    const int32_t middle = low + (n - low) / 2;
    if (sorted[middle] < value) low = middle + 1;
    else n = middle;
  }
  return low;
}

#endif
