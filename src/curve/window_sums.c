#include "curve/window_sums.h"

#include <string.h>

#include "base/bits.h"

enum { LEVELS = 31 };

typedef struct {
  pm_column_run *run;
  int32_t *number; /* of each run of each level: 1 + its place in `run`, or 0 if it is not used */
  int64_t level_start[LEVELS + 1];
  int64_t size;
  int32_t n, runs;
} builder;

/* The run of this level that holds the column. */
static pm_column_run use_run(builder *b, int32_t level, int32_t column) {
  int32_t *const number = b->number + b->level_start[level] + (column >> level);
  if (*number == 0) {
    const int32_t from = column >> level << level, count = pm_min(1 << level, b->n - from);
    b->run[b->runs] = (pm_column_run){from, count, (int32_t)b->size};
    b->size += 2 * (int64_t)count;
    *number = ++b->runs;
  }
  return b->run[*number - 1];
}

static int32_t entry_from(pm_column_run run, int32_t column) {
  return run.at + run.count + (column - run.from);
}

pm_status pm_make_window_matrix(pm_context *ctx, int32_t n, const int32_t *first,
                                const int32_t *last, int32_t offset, pm_window_matrix *out) {
  builder b = {.n = n, .size = 1};
  int32_t *entry;
  if (2.0 * n * pm_bit_length((uint64_t)n) >= INT32_MAX) return PM_TOO_LARGE;
  for (int32_t k = 0; k < LEVELS; k++) b.level_start[k + 1] = b.level_start[k] + (n >> k) + 1;
  PM_NEW(ctx, entry, 3.0 * n);
  PM_NEW(ctx, b.run, b.level_start[LEVELS]);
  PM_NEW(ctx, b.number, b.level_start[LEVELS]);
  for (int64_t i = 0; i < n; i++, pm_tick(ctx, 20)) {
    const int32_t from = first[i] - offset, to = last[i] - offset;
    const int32_t level = to == from ? 0 : pm_bit_length((uint64_t)(to - from)) - 1;
    const pm_column_run opening = use_run(&b, level, from), closing = use_run(&b, level, to);
    const int32_t middle = opening.from + opening.count;
    entry[3 * i] = entry_from(opening, from);
    if (middle < closing.from) entry[3 * i + 1] = entry_from(use_run(&b, level, middle), middle);
    if (to > from) entry[3 * i + 2] = closing.at + (to - closing.from);
  }
  pm_free(ctx, b.number);
  *out = (pm_window_matrix){n, b.runs, (int32_t)b.size, b.run, entry};
  return PM_OK;
}

void pm_sum_by_window(const pm_window_matrix *m, const double *by_column, double *table,
                      double *out) {
  table[0] = 0;
  for (const pm_column_run *run = m->run; run < m->run + m->runs; run++) {
    const double *const own = by_column + run->from;
    double *const from_start = table + run->at, *const to_end = from_start + run->count;
    double up = 0, down = 0;
    for (int32_t j = 0, k = run->count - 1; k >= 0; j++, k--)
      from_start[j] = up += own[j], to_end[k] = down += own[k];
  }
  for (int64_t i = 0; i < m->n; i++)
    out[i] = table[m->entry[3 * i]] + table[m->entry[3 * i + 1]] + table[m->entry[3 * i + 2]];
}

void pm_sum_by_column(const pm_window_matrix *m, const double *by_row, double *table, double *out) {
  memset(table, 0, (size_t)m->size * sizeof *table);
  for (int64_t i = 0; i < m->n; i++)
    for (int32_t k = 0; k < 3; k++) table[m->entry[3 * i + k]] += by_row[i];
  memset(out, 0, (size_t)m->n * sizeof *out);
  for (const pm_column_run *run = m->run; run < m->run + m->runs; run++) {
    const double *const from_start = table + run->at, *const to_end = from_start + run->count;
    double *const own = out + run->from, up = 0, down = 0;
    for (int32_t j = 0, k = run->count - 1; k >= 0; j++, k--) {
      own[j] += up += to_end[j];
      own[k] += down += from_start[k];
    }
  }
}
