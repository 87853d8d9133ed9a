#include "best/select.h"

#include <math.h>
#include <string.h>

#include "base/bits.h"

/* A rough choice needs more than this many values for each that is wanted, and deals them into at
 * most this many groups for each. */
enum { MANY = 6 };
/* The picks that are made before a heap is. */
enum { PASSES = 4 };

/* Moves the values above the pivot to the front, or those that are not below it, without a branch
 * that could be mispredicted. Returns where the others begin. */
static inline int32_t partition(double *value, int32_t from, int32_t to, double pivot, bool equal) {
  for (int32_t k = from; k < to; k++) {
    const double own = value[k];
    value[k] = value[from];
    value[from] = own;
    from += equal ? own >= pivot : own > pivot;
  }
  return from;
}

double pm_kth_largest(double *value, int32_t count, int32_t index) {
  uint64_t state = 1; /* pivots are scattered, so that no natural order is slow */
  for (int32_t from = 0, to = count;;) {
    state = state * UINT64_C(6364136223846793005) + 1442695040888963407;
    const double pivot = value[from + (int32_t)((state >> 32) * (uint64_t)(to - from) >> 32)];
    const int32_t above = partition(value, from, to, pivot, false);
    if (index < above) to = above;
    else if (index < (from = partition(value, above, to, pivot, true))) return pivot;
  }
}

pm_status pm_new_selector(pm_context *ctx, int32_t room, pm_selector *out) {
  PM_NEW(ctx, out->value, room);
  PM_NEW(ctx, out->copy, room);
  PM_NEW(ctx, out->chosen, room + 1.0);
  return PM_OK;
}

/* Four at a time, which compilers turn into vector code. */
static void raise_to(double *restrict most, const double *restrict value, int32_t count) {
  int32_t k = 0;
  for (; k + 4 <= count; k += 4) {
    most[k] = pm_greater(value[k], most[k]);
    most[k + 1] = pm_greater(value[k + 1], most[k + 1]);
    most[k + 2] = pm_greater(value[k + 2], most[k + 2]);
    most[k + 3] = pm_greater(value[k + 3], most[k + 3]);
  }
  for (; k < count; k++) most[k] = pm_greater(value[k], most[k]);
}

/* Adds to the `size` that are chosen every `step`-th index from `from` to before `to` whose value
 * is `least` or more. */
static int32_t gather(const pm_selector *s, int32_t from, int32_t to, int32_t step, double least,
                      int32_t size) {
  const double *const value = s->value;
  int32_t *const chosen = s->chosen;
  for (int64_t k = from; k < to; k += step)
    if (value[k] >= least) chosen[size++] = (int32_t)k;
  return size;
}

/* Chooses the `wanted` + 1 largest values and usually few others. The values are dealt into groups
 * in turn. More than `wanted` of them reach a threshold that more than `wanted` groups' maxima
 * reach, and only those groups are read again. */
static int32_t gather_roughly(const pm_selector *s, int32_t count, int32_t wanted, int32_t from) {
  const int32_t groups = pm_min(count / 3, MANY * (wanted + 1)), stripe = from - from % groups;
  double *const most = s->copy;
  memcpy(most, s->value, (size_t)groups * sizeof *most);
  for (int32_t k = groups; k < count; k += pm_min(groups, count - k))
    raise_to(most, s->value + k, pm_min(groups, count - k));
  memcpy(most + groups, most, (size_t)groups * sizeof *most);
  const double least = pm_kth_largest(most + groups, groups, wanted);
  int32_t size = 0;
  for (int32_t k = 0, g = from % groups; k < groups; k++, g = g + 1 < groups ? g + 1 : 0)
    if (most[g] >= least)
      size = gather(s, g, stripe, groups, least, gather(s, stripe + g, count, groups, least, size));
  return size;
}

double pm_select(const pm_selector *s, int32_t count, int32_t wanted, int32_t from) {
  const int32_t size = count / MANY > wanted + 1 ? gather_roughly(s, count, wanted, from)
                                                 : gather(s, 0, from, 1, -INFINITY,
                                                          gather(s, from, count, 1, -INFINITY, 0));
  if (count <= wanted) return -INFINITY;
  for (int32_t k = 0; k < size; k++) s->copy[k] = s->value[s->chosen[k]];
  const double rest = pm_kth_largest(s->copy, size, wanted);
  int32_t ties = wanted;
  for (int32_t k = 0; k < wanted; k++) ties -= s->copy[k] > rest;
  for (int32_t k = 0, kept = 0; kept < wanted; k++) {
    const double own = s->value[s->chosen[k]];
    s->chosen[kept] = s->chosen[k];
    kept += own > rest || (own == rest && ties-- > 0);
  }
  return rest;
}

static void sift_down(const pm_picker *p, int32_t at) {
  const pm_keyed own = p->entry[at];
  while (at < p->size / 2) {
    int32_t child = 2 * at + 1;
    child += child + 1 < p->size && p->entry[child + 1].key > p->entry[child].key;
    if (p->entry[child].key <= own.key) break;
    p->entry[at] = p->entry[child];
    at = child;
  }
  p->entry[at] = own;
}

pm_keyed pm_pick_largest(pm_picker *p) {
  if (p->size == 0) return (pm_keyed){-INFINITY, 0};
  int32_t at = 0;
  if (p->picked < PASSES) {
    double most = p->entry[0].key;
    for (int32_t k = 1; k < p->size; k++) {
      at = p->entry[k].key > most ? k : at;
      most = pm_greater(p->entry[k].key, most);
    }
  }
  for (int32_t k = p->size / 2 - 1; p->picked == PASSES && k >= 0; k--) sift_down(p, k);
  const pm_keyed best = p->entry[at];
  p->entry[at] = p->entry[--p->size];
  if (p->picked++ >= PASSES) sift_down(p, 0);
  return best;
}
