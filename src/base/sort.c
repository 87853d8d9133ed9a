#include "base/sort.h"

#include <stdlib.h>
#include <string.h>

/* Sorting by insertion gives way to qsort() after this many moves for each number. */
enum { MOST_MOVES = 16 };

pm_status pm_identity(pm_context *ctx, int32_t n, int32_t **out) {
  PM_NEW(ctx, *out, n);
  for (int32_t k = 0; k < n; k++, pm_tick(ctx, 1)) (*out)[k] = k;
  return PM_OK;
}

pm_status pm_sort_by(pm_context *ctx, int32_t *item, int32_t n, const int32_t *key,
                     int32_t largest) {
  const uint64_t mark = pm_mark(ctx);
  int32_t *start, *sorted;
  PM_NEW(ctx, start, largest + 2.0);
  PM_NEW(ctx, sorted, n);
  for (int32_t k = 0; k < n; k++, pm_tick(ctx, 5)) start[key[item[k]] + 1]++;
  for (int32_t k = 0; k < largest; k++) start[k + 1] += start[k];
  for (int32_t k = 0; k < n; k++, pm_tick(ctx, 5)) sorted[start[key[item[k]]]++] = item[k];
  memcpy(item, sorted, (size_t)n * sizeof *item);
  pm_release(ctx, mark);
  return PM_OK;
}

static int by_value(const void *a, const void *b) {
  const uint32_t x = *(const uint32_t *)a, y = *(const uint32_t *)b;
  return (x > y) - (x < y);
}

void pm_sort_unsigned(uint32_t *value, int32_t n) {
  for (int64_t k = 1, moves = 0; k < n; k++) {
    const uint32_t own = value[k];
    int64_t at = k;
    for (; at > 0 && value[at - 1] > own; at--) value[at] = value[at - 1];
    value[at] = own;
    if ((moves += k - at) <= MOST_MOVES * (int64_t)n) continue;
    qsort(value, (size_t)n, sizeof *value, by_value);
    return;
  }
}
