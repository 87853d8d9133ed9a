#include "stats/kendall.h"

#include <string.h>

#include "base/vector.h"

/* Rows at risk, by the octal digits of their rank of x. At each level, an entry holds the rows
 * above it less those below, among the eight that share its higher digits. */
typedef struct {
  int32_t levels, size;
  int32_t **level, *last;
  pm_ints top; /* a copy of the last level, which every change would else wait to read back */
} risk_set;

enum { MOST_LEVELS = 11 };

static int64_t level_size(int32_t n, int32_t level) { return (n >> (3 * level)) / 8 * 8 + 8; }

PM_KERNEL void empty_risk_set(risk_set *r, int32_t n, int32_t **level, int32_t *memory) {
  *r = (risk_set){.levels = (pm_bit_length((uint64_t)n | 1) + 2) / 3, .level = level};
  int64_t size = 0;
  for (int32_t k = 0; k < MOST_LEVELS; k++) {
    level[k] = memory + size;
    if (k < r->levels) size += level_size(n, k);
  }
  r->last = memset(memory, 0, (size_t)size * sizeof *memory);
  r->last += size - 8;
}

PM_KERNEL void change(risk_set *r, int32_t rank, int32_t by) {
  static const int32_t SIDES[] = {1, 1, 1, 1, 1, 1, 1, 0, -1, -1, -1, -1, -1, -1, -1};
  r->size += by;
  for (int32_t k = 0; k < r->levels - 1; k++, rank >>= 3)
    *(pm_ints *)(r->level[k] + (rank & ~7)) += by * *(const pm_ints *)(SIDES + 7 - (rank & 7));
  r->top += by * *(const pm_ints *)(SIDES + 7 - rank);
  *(pm_ints *)r->last = r->top;
}

/* Those above the rank, less those below. */
PM_KERNEL int32_t balance(const risk_set *r, int32_t rank) {
  int32_t sum = 0;
  for (int32_t k = 0; k < r->levels; k++, rank >>= 3) sum += r->level[k][rank];
  return sum;
}

/* The scan starts at the end where the limits are. `x` holds each column's rank of x. */
PM_KERNEL int64_t scan_one_sided(const pm_stratum *s, const int32_t *x, int32_t *scratch,
                                 int64_t *pairs, pm_context *poll) {
  const int32_t n = s->n, side = s->side, origin = side > 0 ? 0 : n - 1;
  const int32_t *const limit = side > 0 ? s->first : s->last;
  int32_t *level[MOST_LEVELS];
  risk_set risk;
  empty_risk_set(&risk, n, level, scratch);
  int64_t sum = 0;

  for (int32_t from = 0, to = 0, entered = 0; from < n; from = to) {
    const int32_t column = origin + side * from;
    for (; entered < n && side * limit[s->entering[entered]] <= side * column; entered++)
      change(&risk, s->x[s->entering[entered]], 1);
    for (; to < n && s->y[origin + side * to] == s->y[column]; to++)
      change(&risk, x[origin + side * to], -1);
    for (int32_t c = column; c != origin + side * to; c += side) {
      if (s->event[c] == 0) continue;
      sum += balance(&risk, x[c]);
      *pairs += risk.size;
    }
    pm_tick(poll, 50.0 * (to - from));
  }
  return side * sum;
}

/* Returns the change in sum(a_i^2) as a row joins the risk set (by = 1) or leaves it (by = -1). */
PM_KERNEL int64_t change_with_ties(risk_set *r, int32_t *tied, int32_t rank, int32_t by) {
  const int64_t size = r->size - (by < 0), ties = tied[rank] - (by < 0);
  change(r, rank, by);
  tied[rank] += by;
  return by * (size - ties) * (size + ties + 1);
}

PM_KERNEL pm_kendall_sums scan_studentised(const pm_stratum *s, const int32_t *x, int32_t *scratch,
                                           int32_t *tied, pm_context *poll) {
  const int32_t n = s->n;
  int32_t *level[MOST_LEVELS];
  risk_set risk;
  empty_risk_set(&risk, n, level, scratch);
  int64_t sum = 0, ties = 0;
  double squares = 0, variance = 0;
  memset(tied, 0, ((size_t)n + 1) * sizeof *tied);
  for (int32_t from = 0, to = 0, entered = 0; from < n; from = to) {
    for (; entered < n && s->first[s->entering[entered]] <= from; entered++)
      squares += (double)change_with_ties(&risk, tied, s->x[s->entering[entered]], 1);
    int64_t here = 0;
    for (; to < n && s->y[to] == s->y[from] && s->event[to]; to++) here += balance(&risk, x[to]);
    const int32_t events = to - from;
    const double r = risk.size, d = events;
    if (d > 0 && d < r) variance += d * (r - d) / (r * (r - 1)) * squares;
    for (to = from; to < n && s->y[to] == s->y[from]; to++)
      squares += (double)change_with_ties(&risk, tied, x[to], -1);
    for (int32_t c = from; to > from + events && c < from + events; c++)
      ties -= balance(&risk, x[c]);
    sum += here;
    if (to > from + events) ties += here;
    pm_tick(poll, 50.0 * (to - from));
  }
  return (pm_kendall_sums){.sum = (double)(sum - ties), .ties = (double)ties, .variance = variance};
}

PM_KERNEL pm_kendall_sums sums_of(const pm_stratum *s, pm_strided matching, bool studentised,
                                  void *scratch, pm_context *poll) {
  const int32_t n = s->n;
  int32_t *const x = scratch;
  int32_t *const levels = x + (n + INT64_C(15)) / 8 * 8;
  int64_t untied = 0;
  for (int32_t i = 0; i < n; i++) x[pm_own_column(s, matching, i)] = s->x[i];
  if (studentised) return scan_studentised(s, x, levels, levels + 2 * (n + INT64_C(8)), poll);
  const int64_t sum = scan_one_sided(s, x, levels, &untied, poll);
  return (pm_kendall_sums){.sum = (double)sum, .pairs = (double)untied + s->tied_pairs};
}

PM_AVX2 pm_kendall_sums sums_avx2(const pm_stratum *s, pm_strided matching, bool studentised,
                                  void *scratch, pm_context *poll) {
  return sums_of(s, matching, studentised, scratch, poll);
}

pm_kendall_sums pm_kendall_of(const pm_stratum *s, pm_strided matching, bool studentised, bool avx2,
                              void *scratch, pm_context *poll) {
  if (s->side == 0) {
    const pm_window_sums sums = pm_sum_windows(s, matching, avx2, scratch, poll);
    return (pm_kendall_sums){.sum = (double)sums.sum, .pairs = (double)sums.pairs + s->tied_pairs};
  }
  if (avx2) return sums_avx2(s, matching, studentised, scratch, poll);
  return sums_of(s, matching, studentised, scratch, poll);
}

/* A mean of S this many standard errors from 0 takes a 5% test to 5.1%. */
static const double HARMLESS_BIAS = 0.1;

double pm_studentise(pm_kendall_sums sums) {
  const double se = sqrt(sums.variance);
  return se > 0 ? (sums.sum + (fabs(sums.ties) > HARMLESS_BIAS * se ? sums.ties : 0)) / se : 0;
}
