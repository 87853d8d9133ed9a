#include "base/sort.h"

#include <stdlib.h>
#include <string.h>

/* Up to this many numbers are quicker to sort by insertion. */
enum { FEW_NUMBERS = 48 };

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
  const int32_t x = *(const int32_t *)a, y = *(const int32_t *)b;
  return (x > y) - (x < y);
}

void pm_sort_integers(int32_t *value, int32_t n) {
  if (n > FEW_NUMBERS) qsort(value, (size_t)n, sizeof *value, by_value);
  for (int32_t k = 1; k < n; k++) {
    const int32_t own = value[k];
    int32_t at = k;
    for (; at > 0 && value[at - 1] > own; at--) value[at] = value[at - 1];
    value[at] = own;
  }
}
