#include "dense/limbs.h"

#include "base/threads.h"
#include "dense/glynn.h"

/* Each limb in two halves, which leaves room for the sum of all sheets. */
enum { HALF = 32 };
typedef struct {
  pm_kernel kernel;
  int64_t low[PM_MOST_LIMBS], high[PM_MOST_LIMBS];
} limb_sum;

typedef struct {
  pm_glynn glynn;
  limb_sum *of_worker;
} summation;

static bool group_columns(const pm_square *a, pm_column_groups *groups) {
  return pm_group_columns(a, ldexp(1, PM_LIMB_BITS - 1), groups) && groups->count <= PM_MOST_LIMBS;
}

int32_t pm_term_limbs(const pm_square *a) {
  pm_column_groups groups;
  return group_columns(a, &groups) ? groups.count : 0;
}

bool pm_has_limb_kernel(const pm_context *ctx) { return pm_best_kernel(ctx).whole != NULL; }

static void add_sheet(void *self, const pm_glynn *g, const double *top, double sign) {
  limb_sum *const sum = self;
  int64_t limb[PM_MOST_LIMBS][PM_TERM_LANES] = {{0}};
  sum->kernel.whole(g, top, limb);
  for (int32_t i = 0; i < g->groups.count; i++)
    for (int32_t lane = 0; lane < PM_TERM_LANES; lane++) {
      const int64_t own = sign * pm_pattern_sign(lane) < 0 ? -limb[i][lane] : limb[i][lane];
      sum->low[i] += own % (INT64_C(1) << HALF);
      sum->high[i] += own / (INT64_C(1) << HALF);
    }
}

static void sum_task(void *data, int64_t task, int32_t worker, pm_context *poll) {
  const summation *const s = data;
  pm_glynn_task(&s->glynn, task, add_sheet, s->of_worker + worker, poll);
}

static void add_shifted(mpz_ptr total, int64_t word, int32_t shift, mpz_ptr spare) {
  pm_integer_set(spare, (uint64_t)(word < 0 ? -word : word));
  mpz_mul_2exp(spare, spare, (mp_bitcnt_t)shift);
  if (word < 0) mpz_sub(total, total, spare);
  else mpz_add(total, total, spare);
}

pm_status pm_limb_permanent(pm_context *ctx, const pm_square *a, mpz_ptr count) {
  const uint64_t mark = pm_mark(ctx);
  summation s;
  mpz_ptr spare;
  double seconds = 0;
  PM_TRY(pm_new_integers(ctx, 1, &spare));
  PM_TRY(pm_glynn_tables(ctx, a, &s.glynn));
  if (!group_columns(a, &s.glynn.groups)) return PM_TOO_LARGE;
  PM_NEW(ctx, s.of_worker, ctx->threads);
  for (int32_t k = 0; k < ctx->threads; k++) s.of_worker[k].kernel = pm_best_kernel(ctx);
  pm_run_tasks(ctx, ctx->threads, s.glynn.tasks, sum_task, &s, &seconds);
  mpz_set_ui(count, 0);
  for (const limb_sum *own = s.of_worker; own < s.of_worker + ctx->threads; own++)
    for (int32_t i = 0; i < s.glynn.groups.count; i++) {
      add_shifted(count, own->low[i], i * PM_LIMB_BITS, spare);
      add_shifted(count, own->high[i], i * PM_LIMB_BITS + HALF, spare);
    }
  mpz_tdiv_q_2exp(count, count, (mp_bitcnt_t)(a->n - 1));
  pm_release(ctx, mark);
  return PM_OK;
}
