/* Each column is compared with the higher ones in its row's window whose own rows reach back to it.
 *
 * In wide windows that is done in three parts. The ranks of x are cut into bins, and the columns
 * into blocks. Whole blocks are read from running totals, which cannot order the rows of one bin;
 * those are compared in a list of that bin's own; and the last, broken block is read as it is. */
#include "stats/windows.h"

#include <math.h>
#include <string.h>

#include "base/vector.h"

enum { BINS = 64, LANES = 8 };
/* The mean width from which bins repay their cost. */
static const double WIDE = 800;

/* Of some columns, with room for a vector past the last. */
typedef struct {
  int32_t *x, *first, *column;
} listing;

typedef struct {
  listing all, binned;
  int32_t *last, *place; /* of each column; the second is in `binned` */
  int32_t *bin;          /* of each rank */
  int32_t *balance;      /* [block][bin]: the rows at risk in higher bins, less those in lower */
  int32_t *size;         /* of each block: its rows at risk */
  int32_t bits;
} tables;

static tables carve(int32_t n, pm_arena *arena) {
  tables t = {.bits = pm_max(5, pm_bit_length((uint64_t)n) / 2)};
  int32_t **const arrays[] = {&t.all.x,    &t.all.first,    &t.all.column,
                              &t.binned.x, &t.binned.first, &t.binned.column,
                              &t.last,     &t.place,        &t.bin};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
    *arrays[k] = pm_carve(arena, n + (int64_t)LANES * BINS, sizeof(int32_t));
  const int64_t blocks = (n >> t.bits) + 1;
  t.balance = pm_carve(arena, blocks * BINS, sizeof *t.balance);
  t.size = pm_carve(arena, blocks, sizeof *t.size);
  return t;
}

size_t pm_windows_scratch(int32_t n) {
  pm_arena arena = {0};
  carve(n, &arena);
  return arena.used;
}

double pm_windows_work(const pm_stratum *s) {
  return 20.0 * s->n + fmin(s->edges, WIDE * s->n + s->edges / 30) / 6;
}

/* Adds the pairs of column c with those listed from `at` on whose numbers are from `low` to `high`.
 * Signs come from shifts, which every CPU has for vectors of this length. */
PM_KERNEL void compare(listing l, int32_t at, int32_t c, int32_t x, int32_t low, int32_t high,
                       pm_ints *signs, pm_ints *count) {
  for (; l.column[at] <= high; at += LANES) {
    const pm_ints column = *(const pm_ints *)(l.column + at),
                  gap = *(const pm_ints *)(l.x + at) - x;
    const pm_ints comparable =
        ~(((c - *(const pm_ints *)(l.first + at)) | (high - column) | (column - low)) >> 31);
    *signs += comparable & ((gap >> 31) - (-gap >> 31));
    *count -= comparable;
  }
}

static inline void end_listing(listing l, int32_t at) {
  for (int32_t k = at; k < at + LANES; k++) l.x[k] = l.first[k] = 0, l.column[k] = INT32_MAX;
}

/* Ties go by their middle, so that a large one has a bin to itself. That needs no list. */
static void fill_bins(const tables *t, const pm_stratum *s, bool *mixed) {
  int32_t next[BINS + 1] = {0};
  memset(t->bin, 0, ((size_t)s->n + 1) * sizeof *t->bin);
  for (int32_t c = 0; c < s->n; c++) t->bin[t->all.x[c]]++;
  for (int64_t rank = 1, below = 0; below < s->n; rank++) {
    const int32_t size = t->bin[rank], bin = (int32_t)((below + size / 2) * BINS / s->n);
    mixed[bin] = next[bin + 1] > 0;
    next[bin + 1] += size;
    t->bin[rank] = bin;
    below += size;
  }
  for (int32_t bin = 0; bin < BINS; bin++) next[bin + 1] += next[bin] + LANES;
  for (int32_t c = 0; c < s->n; c++) {
    const int32_t at = t->place[c] = next[t->bin[t->all.x[c]]]++;
    t->binned.x[at] = t->all.x[c], t->binned.first[at] = t->all.first[c], t->binned.column[at] = c;
  }
  for (int32_t bin = 0; bin < BINS; bin++) end_listing(t->binned, next[bin]);
  const size_t blocks = (size_t)(s->n >> t->bits) + 1;
  memset(t->balance, 0, blocks * BINS * sizeof *t->balance);
  memset(t->size, 0, blocks * sizeof *t->size);
}

PM_KERNEL void change(const tables *t, int32_t column, int32_t by) {
  const int32_t block = column >> t->bits;
  pm_ints *const balance = (pm_ints *)(t->balance + (int64_t)block * BINS);
  pm_ints gap = t->bin[t->all.x[column]] - (pm_ints){0, 1, 2, 3, 4, 5, 6, 7};
  for (int32_t k = 0; k < BINS / LANES; k++, gap -= LANES) {
    const pm_ints sign = (gap >> 31) - (-gap >> 31);
    balance[k] += by > 0 ? sign : -sign;
  }
  t->size[block] += by;
}

PM_KERNEL void add_column(const tables *t, int32_t c, int32_t above, const bool *mixed,
                          pm_window_sums *out) {
  const int32_t x = t->all.x[c], last = t->last[c];
  const int32_t broken = mixed == NULL ? above : pm_max(above, last >> t->bits << t->bits);
  pm_ints signs = {0}, count = {0}, counted = {0};
  compare(t->all, broken, c, x, 0, last, &signs, &count);
  if (broken > above) {
    const int32_t bin = t->bin[x];
    int32_t sum = 0, pairs = 0;
    for (int64_t b = above >> t->bits; b < last >> t->bits; b++)
      sum += t->balance[b * BINS + bin], pairs += t->size[b];
    out->sum += sum, out->pairs += pairs;
    if (mixed[bin]) compare(t->binned, t->place[c], c, x, above, broken - 1, &signs, &counted);
  }
  for (int32_t m = 0; m < LANES; m++) out->sum += signs[m], out->pairs += count[m];
}

PM_KERNEL pm_window_sums sums_of(const pm_stratum *s, pm_strided matching, void *scratch,
                                 pm_context *poll) {
  const tables t = carve(s->n, PM_ARENA(scratch));
  const bool wide = s->edges > WIDE * s->n;
  const double work = pm_windows_work(s) / s->n;
  bool mixed[BINS] = {false};
  pm_window_sums sums = {0, 0};
  for (int32_t i = 0; i < s->n; i++) {
    const int32_t c = pm_own_column(s, matching, i);
    t.all.x[c] = s->x[i], t.all.first[c] = s->first[i], t.last[c] = s->last[i], t.all.column[i] = i;
  }
  end_listing(t.all, s->n);
  if (wide) fill_bins(&t, s, mixed);
  for (int32_t from = 0, above = 0, entered = 0, events = 0; from < s->n; from = above) {
    above = pm_end_of_tie(s, from, &events);
    for (; wide && pm_has_entered(s, entered, from); entered++)
      change(&t, pm_own_column(s, matching, s->entering[entered]), 1);
    for (int32_t c = from; wide && c < above; c++) change(&t, c, -1);
    for (int32_t c = from; c < from + events; c++, pm_tick(poll, work))
      add_column(&t, c, above, wide ? mixed : NULL, &sums);
  }
  return sums;
}

PM_AVX2 pm_window_sums sums_avx2(const pm_stratum *s, pm_strided matching, void *scratch,
                                 pm_context *poll) {
  return sums_of(s, matching, scratch, poll);
}

pm_window_sums pm_sum_windows(const pm_stratum *s, pm_strided matching, bool avx2, void *scratch,
                              pm_context *poll) {
  return avx2 ? sums_avx2(s, matching, scratch, poll) : sums_of(s, matching, scratch, poll);
}
