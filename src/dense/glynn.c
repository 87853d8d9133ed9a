#include "dense/glynn.h"

#include "base/vector.h"

/* A sheet then has 2^12 terms in each lane, whose limbs add up within 64 bits. */
enum { MOST_MIDDLE_ROWS = 8, MOST_TASK_ROWS = 16 };

/* The sums of `rows` rows under each of the first `patterns` patterns, `step` apart. */
static void fill_table(const double *entry, int32_t sums, int32_t rows, int32_t patterns,
                       int32_t step, double *table) {
  table[0] = 0;
  for (int64_t i = 0; i < rows; i++) table[0] += entry[i * sums];
  for (int64_t i = 0, half = 1; half < patterns; i++, half *= 2)
    for (int64_t k = 0; k < half; k++)
      table[(half + k) * step] = table[k * step] - 2 * entry[i * sums];
}

pm_status pm_glynn_tables(pm_context *ctx, const pm_square *a, pm_glynn *out) {
  const int32_t high_rows = a->n - 1 - PM_LOW_ROWS, sums = a->n * a->parts;
  const int32_t middle_rows = pm_min(pm_min(high_rows, high_rows / 2 + 2), MOST_MIDDLE_ROWS);
  /* Small matrices are one task, and start no threads. */
  const int32_t task_rows = pm_min(pm_max(high_rows - middle_rows - 3, 0), MOST_TASK_ROWS);
  *out = (pm_glynn){.matrix = *a,
                    .sums = sums,
                    .stride = (sums + PM_TERM_LANES - 1) / PM_TERM_LANES * PM_TERM_LANES,
                    .middle_rows = middle_rows,
                    .tasks = INT64_C(1) << task_rows,
                    .sheets = INT64_C(1) << (high_rows - middle_rows - task_rows)};
  PM_NEW(ctx, out->low, sums * PM_PATTERNS + (out->stride << middle_rows) + 8);
  out->low = pm_align(out->low);
  out->middle = out->low + (int64_t)sums * PM_PATTERNS;
  for (int64_t j = 0; j < sums; j++) {
    fill_table(a->entry + j, sums, PM_LOW_ROWS, PM_PATTERNS, 1, out->low + j * PM_PATTERNS);
    fill_table(a->entry + (int64_t)PM_LOW_ROWS * sums + j, sums, middle_rows, 1 << middle_rows,
               out->stride, out->middle + j);
  }
  return PM_OK;
}

void pm_glynn_task(const pm_glynn *g, int64_t task, pm_sheet_visitor visit, void *self,
                   pm_context *poll) {
  const int32_t first = PM_LOW_ROWS + g->middle_rows;
  for (int64_t sheet = task * g->sheets; sheet < (task + 1) * g->sheets; sheet++) {
    double top[PM_MOST_SUMS] = {0};
    for (int32_t i = first; i < g->matrix.n; i++) {
      const double sign = (sheet >> (i - first)) & 1 ? -1 : 1;
      for (int32_t j = 0; j < g->sums; j++) top[j] += sign * g->matrix.entry[i * g->sums + j];
    }
    visit(self, g, top, pm_pattern_sign(sheet));
    pm_tick(poll, 20.0 * (PM_PATTERNS << g->middle_rows));
  }
}

bool pm_group_columns(const pm_square *a, double bound, pm_column_groups *out) {
  double product = INFINITY;
  out->count = 0;
  for (int32_t j = 0; j < a->n; j++) {
    double sum = 0;
    for (int32_t i = 0; i < a->n; i++) sum += fabs(a->entry[i * a->n + j]);
    if (sum < 1) sum = 1;
    if (sum >= bound) return false;
    if ((product *= sum) < bound) continue;
    out->edge[out->count++] = j;
    product = sum;
  }
  out->edge[out->count] = a->n;
  return true;
}

pm_kernel pm_best_kernel(const pm_context *ctx) {
  if (pm_use_avx512(ctx)) return pm_kernel_avx512();
  return pm_use_avx2(ctx) ? pm_kernel_avx2() : pm_kernel_portable();
}
