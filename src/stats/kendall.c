#include "stats/kendall.h"

#include <math.h>
#include <string.h>

#include "base/sort.h"
#include "base/vector.h"

/* Rows at risk, by the octal digits of their rank of x. At each level, an entry holds the rows
 * above it less those below, among the eight that share its higher digits. */
typedef struct {
  int32_t levels, size;
  int32_t *level[11];
} risk_set;

static int64_t level_size(int32_t n, int32_t level) { return (n >> (3 * level)) / 8 * 8 + 8; }

static risk_set empty_risk_set(int32_t n, int32_t *memory) {
  risk_set r = {.levels = (pm_bit_length((uint64_t)n) + 2) / 3};
  for (int32_t k = 0; k < r.levels; memory += level_size(n, k++))
    r.level[k] = memset(memory, 0, (size_t)level_size(n, k) * sizeof *memory);
  return r;
}

PM_KERNEL void change(risk_set *r, int32_t rank, int32_t by) {
  static const int32_t SIDES[] = {1, 1, 1, 1, 1, 1, 1, 0, -1, -1, -1, -1, -1, -1, -1};
  r->size += by;
  for (int32_t k = 0; k < r->levels; k++, rank >>= 3)
    *(pm_ints *)(r->level[k] + (rank & ~7)) += by * *(const pm_ints *)(SIDES + 7 - (rank & 7));
}

/* Those above the rank, less those below. */
PM_KERNEL int32_t balance(const risk_set *r, int32_t rank) {
  int32_t sum = 0;
  for (int32_t k = 0; k < r->levels; k++, rank >>= 3) sum += r->level[k][rank];
  return sum;
}

/* The scan starts at the end where the limits are. `x` holds each column's rank of x. */
PM_KERNEL int64_t scan_one_sided(const pm_kendall *k, const int32_t *x, int32_t *scratch,
                                 int64_t *pairs, pm_context *poll) {
  const int32_t n = k->graph.n, side = k->side, origin = side > 0 ? 0 : n - 1;
  const int32_t *const limit = side > 0 ? k->graph.first : k->graph.last;
  risk_set risk = empty_risk_set(n, scratch);
  int64_t sum = 0;

  for (int32_t from = 0, to = 0, entered = 0; from < n; from = to) {
    const int32_t column = origin + side * from;
    for (; entered < n && side * limit[k->entering[entered]] <= side * column; entered++)
      change(&risk, k->x[k->entering[entered]], 1);
    for (; to < n && k->y[origin + side * to] == k->y[column]; to++)
      change(&risk, x[origin + side * to], -1);
    for (int32_t c = column; c != origin + side * to; c += side) {
      if (k->event[c] == 0) continue;
      sum += balance(&risk, x[c]);
      *pairs += risk.size;
    }
    pm_tick(poll, 50.0 * (to - from));
  }
  return side * sum;
}

/* For each column, the higher ones in its row's window whose own rows reach back to it. */
PM_KERNEL int64_t scan_windows(const pm_kendall *k, const int32_t *x, const int32_t *first,
                               const int32_t *last, int64_t *pairs, pm_context *poll) {
  const pm_ints lane = {0, 1, 2, 3, 4, 5, 6, 7};
  int64_t sum = 0;
  for (int32_t c = 0, above = 0; c < k->graph.n; c++) {
    while (above < k->graph.n && k->y[above] <= k->y[c]) above++;
    if (k->event[c] == 0) continue;
    /* Signs come from shifts, which every CPU has for vectors of this length. */
    pm_ints signs = {0}, count = {0};
    for (int32_t d = above; d <= last[c]; d += 8) {
      const pm_ints comparable =
          ~(((c - *(const pm_ints *)(first + d)) | (last[c] - d - lane)) >> 31);
      const pm_ints gap = *(const pm_ints *)(x + d) - x[c];
      signs += comparable & ((gap >> 31) - (-gap >> 31));
      count -= comparable;
    }
    for (int32_t m = 0; m < 8; m++) {
      sum += signs[m];
      *pairs += count[m];
    }
    pm_tick(poll, 10.0 + last[c] - c);
  }
  return sum;
}

static int64_t tied_pairs(const pm_kendall *k) {
  int64_t pairs = 0;
  for (int32_t c = 0, earlier = 0, events = 0; c < k->graph.n; events += k->event[c++], earlier++) {
    if (c > 0 && k->y[c] != k->y[c - 1]) earlier = events = 0;
    pairs += k->event[c] ? earlier : events;
  }
  return pairs;
}

PM_KERNEL double score(const pm_kendall *k, const int32_t *matching, int64_t stride, void *scratch,
                       pm_context *poll, double *pairs) {
  const int32_t n = k->graph.n;
  int32_t *const x = scratch;
  int32_t *const first = x + (n + INT64_C(15)) / 8 * 8;
  int32_t *const last = first + n + 8;
  int64_t untied = 0;
  for (int32_t i = 0; i < n; i++) {
    const int32_t column = matching[i * stride] - 1;
    x[column] = k->x[i];
    if (k->side != 0) continue;
    first[column] = k->graph.first[i];
    last[column] = k->graph.last[i];
  }
  for (int32_t m = 0; m < 8; m++) x[n + m] = first[n + m] = 0;
  const int64_t sum = k->side != 0 ? scan_one_sided(k, x, first, &untied, poll)
                                   : scan_windows(k, x, first, last, &untied, poll);
  if (pairs != NULL) *pairs = (double)(untied + tied_pairs(k));
  return (double)sum;
}

PM_AVX2 double score_avx2(const pm_kendall *k, const int32_t *matching, int64_t stride,
                          void *scratch, pm_context *poll, double *pairs) {
  return score(k, matching, stride, scratch, poll, pairs);
}

double pm_kendall_score(const pm_kendall *k, const int32_t *matching, int64_t stride, void *scratch,
                        pm_context *poll, double *pairs) {
  if (k->avx2) return score_avx2(k, matching, stride, scratch, poll, pairs);
  return score(k, matching, stride, scratch, poll, pairs);
}

pm_status pm_plan_kendall(pm_context *ctx, const pm_graph *g, const int32_t *x, const int32_t *y,
                          const int32_t *event, pm_kendall *out) {
  const int32_t n = g->n;
  bool no_upper = true, no_lower = true;
  for (int32_t i = 0; i < n; i++) {
    no_upper = no_upper && g->last[i] == n - 1;
    no_lower = no_lower && g->first[i] == 0 && event[i] == 1;
  }
  *out = (pm_kendall){.graph = *g,
                      .x = x,
                      .y = y,
                      .event = event,
                      .side = no_upper ? 1 : -no_lower,
                      .avx2 = pm_use_avx2(ctx),
                      .scratch = 3 * ((size_t)n + 64) * sizeof(int32_t)};
  out->work = out->side == 0 ? 20.0 * n + pm_edge_count(g) / 4 : 6 * n * log2(n + 2.0);
  if (out->side == 0) return PM_OK;
  int32_t *key;
  PM_NEW(ctx, key, n);
  for (int32_t i = 0; i < n; i++) key[i] = no_upper ? g->first[i] : n - 1 - g->last[i];
  PM_TRY(pm_identity(ctx, n, &out->entering));
  return pm_sort_by(ctx, out->entering, n, key, n);
}
