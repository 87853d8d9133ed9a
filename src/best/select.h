/* The largest of many numbers, without sorting them all. */
#ifndef PM_SELECT_H
#define PM_SELECT_H

#include "base/context.h"

/* Unlike fmax(), this is one instruction. */
static inline double pm_greater(double x, double y) { return x > y ? x : y; }

/* The number that would have this index, from 0, if they were sorted from the largest down. It is
 * found by Hoare's selection (1961), which reorders them, in linear time on average. */
double pm_kth_largest(double *value, int32_t count, int32_t index);

/* Room to select from some number of values. The caller fills `value`. */
typedef struct {
  double *value, *copy;
  int32_t *chosen;
} pm_selector;

pm_status pm_new_selector(pm_context *ctx, int32_t room, pm_selector *out);

/* Lists in `chosen` the indices of the `wanted` largest values, or of all if there are no more, and
 * returns the largest of the rest or -INFINITY. Among equal values the choice begins at the
 * index `from`. */
double pm_select(const pm_selector *s, int32_t count, int32_t wanted, int32_t from);

/* Hands out some items from the largest key down. The first few take a pass each, and the others
 * come from a heap. */
typedef struct {
  double key;
  int32_t item;
} pm_keyed;

typedef struct {
  pm_keyed *entry;
  int32_t size, picked;
} pm_picker;

/* Once none is left, the key is -INFINITY. */
pm_keyed pm_pick_largest(pm_picker *p);

#endif
