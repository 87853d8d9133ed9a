/* Columns are grouped so that each group's product is exact in a double. The groups are then
 * multiplied modulo the primes. */
#include "dense/residues.h"

#include "base/threads.h"
#include "dense/glynn.h"

typedef struct {
  pm_glynn glynn;
  const pm_field *field;
  int32_t primes;
  uint64_t (*total)[PM_MOST_PRIMES]; /* for each worker */
} pass;

typedef struct {
  const pass *pass;
  uint64_t *sum;
} tally;

/* Each group's products; and `sign` times those, of which only the sign is used. It is 0, or NaN
 * after an overflow, exactly when the term is 0. `side` is -1 for the opposite patterns. */
static void multiply_groups(const pm_glynn *g, const double *high, double side,
                            double product[restrict][PM_PATTERNS], double *restrict sign) {
  for (int32_t group = 0; group < g->groups.count; group++) {
    double *const restrict own = product[group];
    for (int32_t k = 0; k < PM_PATTERNS; k++) own[k] = 1;
    for (int64_t j = g->groups.edge[group]; j < g->groups.edge[group + 1]; j++) {
      const double *const restrict low = g->low + j * PM_PATTERNS, rest = high[j];
      for (int32_t k = 0; k < PM_PATTERNS; k++) own[k] *= rest + side * low[k];
    }
    for (int32_t k = 0; k < PM_PATTERNS; k++) sign[k] *= own[k];
  }
}

static void add_terms(const tally *t, const double *high, double side, double high_sign) {
  const pass *const p = t->pass;
  double product[PM_DENSE_MAX][PM_PATTERNS], sign[PM_PATTERNS];
  uint64_t term[PM_PATTERNS];
  int32_t live[PM_PATTERNS] = {0}, count = 0;
  for (int32_t k = 0; k < PM_PATTERNS; k++) sign[k] = side * high_sign;
  multiply_groups(&p->glynn, high, side, product, sign);
  /* For a matrix of zeros and ones, most terms have a column that sums to 0. */
  for (int32_t k = 0; k < PM_PATTERNS; k++) {
    live[count] = k;
    count += fabs(sign[k]) > 0;
  }
  for (int32_t prime = 0; prime < p->primes; prime++) {
    const pm_field f = p->field[prime];
    uint64_t sum = t->sum[prime];
    for (int32_t k = 0; k < count; k++) term[k] = f.one;
    for (int32_t group = 0; group < p->glynn.groups.count; group++)
      for (int32_t k = 0; k < count; k++)
        term[k] = pm_mod_mul(&f, term[k], (uint64_t)(int64_t)fabs(product[group][live[k]]));
    for (int32_t k = 0; k < count; k++) {
      const uint64_t minus = (uint64_t)((sign[live[k]] < 0) ^ __builtin_parity((uint32_t)live[k]));
      sum = pm_mod_sub(&f, sum, f.p - (term[k] ^ ((term[k] ^ (f.p - term[k])) & (0 - minus))));
    }
    t->sum[prime] = sum;
  }
}

static void add_sheet(void *self, const pm_glynn *g, const double *top, double sign) {
  for (int32_t pattern = 0; pattern < 1 << g->middle_rows; pattern++) {
    double high[PM_DENSE_MAX] = {0};
    for (int32_t j = 0; j < g->sums; j++) high[j] = top[j] + g->middle[pattern * g->stride + j];
    add_terms(self, high, 1, sign * pm_pattern_sign(pattern));
    add_terms(self, high, -1, sign * pm_pattern_sign(pattern));
  }
}

static void sum_task(void *data, int64_t task, int32_t worker, pm_context *poll) {
  const pass *const p = data;
  pm_glynn_task(&p->glynn, task, add_sheet, &(tally){p, p->total[worker]}, poll);
}

pm_status pm_dense_residues(pm_context *ctx, const pm_square *a, const pm_field *field,
                            int32_t primes, uint64_t *residue) {
  const uint64_t mark = pm_mark(ctx);
  pass p = {.field = field, .primes = primes};
  double seconds = 0;
  PM_NEW(ctx, p.total, ctx->threads);
  PM_TRY(pm_glynn_tables(ctx, a, &p.glynn));
  if (!pm_group_columns(a, 0x1p53, &p.glynn.groups)) return PM_TOO_LARGE;
  pm_run_tasks(ctx, ctx->threads, p.glynn.tasks, sum_task, &p, &seconds);
  for (int32_t k = 0; k < primes; k++) {
    const pm_field *const f = field + k;
    /* In Montgomery's form, a term is short by 2^64 for each group. The formula divides by
     * 2^(n - 1). */
    const int32_t missing = 64 * p.glynn.groups.count - (a->n - 1);
    residue[k] = 0;
    for (int32_t worker = 0; worker < ctx->threads; worker++)
      residue[k] = pm_mod_add(f, residue[k], p.total[worker][k]);
    residue[k] = pm_mod_mul(f, residue[k], pm_mod_power(f, pm_mod_in(f, 2), (uint64_t)missing));
  }
  pm_release(ctx, mark);
  return PM_OK;
}
