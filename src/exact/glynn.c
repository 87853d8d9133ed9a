#include "exact/glynn.h"

#include <math.h>

#include "base/bits.h"
#include "base/threads.h"
#include "base/vector.h"

static double parity(int64_t pattern) { return __builtin_parityll((uint64_t)pattern) ? -1 : 1; }

/* The sum of rows from, ..., to - 1 in one column; a set bit of the pattern is a minus sign. */
static double signed_sum(const pm_glynn *g, int32_t from, int32_t to, int64_t pattern,
                         int32_t column) {
  double sum = 0;
  for (int32_t i = from; i < to; i++, pattern >>= 1)
    sum += (double)(1 - 2 * (pattern & 1)) * g->entry[i * g->n + column];
  return sum;
}

pm_status pm_glynn_tables(pm_context *ctx, const double *entry, int32_t n, pm_glynn *out) {
  const int32_t high_rows = n - 1 - PM_LOW_ROWS, middle_rows = pm_min(high_rows / 2 + 1, 8);
  const int32_t task_rows = pm_min(high_rows - middle_rows, 16);
  *out = (pm_glynn){.n = n,
                    .middle_rows = middle_rows,
                    .entry = entry,
                    .avx2 = pm_use_avx2(ctx),
                    .tasks = INT64_C(1) << task_rows,
                    .runs = INT64_C(1) << (high_rows - task_rows)};
  PM_NEW(ctx, out->low, (n + 1) * PM_PATTERNS + 8);
  PM_NEW(ctx, out->middle, n << middle_rows);
  out->low = pm_align(out->low);
  for (int32_t j = 0; j < n; j++) {
    for (int32_t k = 0; k < PM_PATTERNS; k++)
      out->low[j * PM_PATTERNS + k] = signed_sum(out, 0, PM_LOW_ROWS, k, j);
    for (int32_t k = 0; k < 1 << middle_rows; k++)
      out->middle[k * n + j] = signed_sum(out, PM_LOW_ROWS, PM_LOW_ROWS + middle_rows, k, j);
  }
  for (int32_t k = 0; k < PM_PATTERNS; k++) out->low[n * PM_PATTERNS + k] = parity(k);
  return PM_OK;
}

void pm_glynn_task(const pm_glynn *g, int64_t task, pm_run_visitor visit, void *self,
                   pm_context *poll) {
  const int64_t patterns = INT64_C(1) << g->middle_rows;
  double top[PM_DENSE_MAX] = {0}, high[PM_DENSE_MAX];
  for (int64_t run = task * g->runs; run < (task + 1) * g->runs; run += patterns) {
    for (int32_t j = 0; j < g->n; j++)
      top[j] = signed_sum(g, PM_LOW_ROWS + g->middle_rows, g->n, run / patterns, j);
    for (int64_t k = 0; k < patterns; k++) {
      for (int32_t j = 0; j < g->n; j++) high[j] = top[j] + g->middle[k * g->n + j];
      visit(self, g, high, parity(run + k));
    }
    pm_tick(poll, 10.0 * PM_PATTERNS * (double)patterns);
  }
}

/* Eight vectors at a time keep the multipliers busy. */
PM_KERNEL void products(const pm_glynn *g, const double *high, int32_t from, int32_t to,
                        double *product) {
  enum { STRIDE = PM_PATTERNS / 4 };
  for (int32_t k = 0; k < STRIDE; k += 8) {
    const pm_doubles *const low = (const pm_doubles *)g->low + k;
    const pm_doubles *const sign = low + (int64_t)g->n * STRIDE;
    pm_doubles a = sign[0], b = sign[1], c = sign[2], d = sign[3], e = sign[4], f = sign[5],
               p = sign[6], q = sign[7];
    for (int32_t j = from; j < to; j++) {
      const pm_doubles *const own = low + (int64_t)j * STRIDE;
      const double h = high[j];
      a *= own[0] + h, b *= own[1] + h, c *= own[2] + h, d *= own[3] + h;
      e *= own[4] + h, f *= own[5] + h, p *= own[6] + h, q *= own[7] + h;
    }
    pm_doubles *const out = (pm_doubles *)product + k;
    out[0] = a, out[1] = b, out[2] = c, out[3] = d, out[4] = e, out[5] = f, out[6] = p, out[7] = q;
  }
}

PM_AVX2 void products_avx2(const pm_glynn *g, const double *high, int32_t from, int32_t to,
                           double *product) {
  products(g, high, from, to, product);
}

void pm_glynn_products(const pm_glynn *g, const double *high, int32_t from, int32_t to,
                       double *product) {
  if (g->avx2) products_avx2(g, high, from, to, product);
  else products(g, high, from, to, product);
}

/* Knuth's two-sum. */
static inline void accumulate(pm_terms *total, double term) {
  const double sum = total->sum + term, part = sum - total->sum;
  total->rest += (total->sum - (sum - part)) + (term - part);
  total->sum = sum;
}

PM_KERNEL void add_run(void *self, const pm_glynn *g, const double *high, double sign) {
  const pm_doubles minus_zero = {-0.0, -0.0, -0.0, -0.0};
  pm_terms *const total = self;
  pm_doubles product[PM_PATTERNS / 4], sum = {0}, absolute = {0}, squares = {0};
  products(g, high, 0, g->n, (double *)product);
  for (int32_t k = 0; k < PM_PATTERNS / 4; k += 2) {
    const pm_doubles a = product[k], b = product[k + 1];
    sum += a + b;
    absolute += (pm_doubles)((pm_words)a & ~(pm_words)minus_zero) +
                (pm_doubles)((pm_words)b & ~(pm_words)minus_zero);
    squares += a * a + b * b;
  }
  accumulate(total, sign * ((sum[0] + sum[1]) + (sum[2] + sum[3])));
  total->absolute += (absolute[0] + absolute[1]) + (absolute[2] + absolute[3]);
  total->squares += (squares[0] + squares[1]) + (squares[2] + squares[3]);
}

static void add_run_portable(void *self, const pm_glynn *g, const double *high, double sign) {
  add_run(self, g, high, sign);
}

PM_AVX2 void add_run_avx2(void *self, const pm_glynn *g, const double *high, double sign) {
  add_run(self, g, high, sign);
}

typedef struct {
  const pm_glynn *glynn;
  pm_terms *of_task;
} summation;

static void sum_task(void *data, int64_t task, int32_t worker, pm_context *poll) {
  const summation *const s = data;
  pm_terms total = {0};
  (void)worker;
  pm_glynn_task(s->glynn, task, s->glynn->avx2 ? add_run_avx2 : add_run_portable, &total, poll);
  s->of_task[task] = total;
}

pm_status pm_glynn_sum(pm_context *ctx, const pm_glynn *g, pm_terms *out) {
  summation s = {.glynn = g};
  double seconds = 0;
  PM_NEW(ctx, s.of_task, g->tasks);
  pm_run_tasks(ctx, ctx->threads, g->tasks, sum_task, &s, &seconds);
  *out = (pm_terms){0};
  for (const pm_terms *part = s.of_task; part < s.of_task + g->tasks; part++) {
    accumulate(out, part->sum);
    out->rest += part->rest;
    out->absolute += part->absolute;
    out->squares += part->squares;
  }
  pm_free(ctx, s.of_task);
  return PM_OK;
}
