/* Columns are grouped so that each group's product is exact in a double. The groups are then
 * multiplied modulo primes, and the residues joined by Chinese remaindering. Entries too large for
 * exact column sums are first reduced modulo a 46-bit prime, with one pass for each prime. */
#include "exact/dense_whole.h"

#include "base/modular.h"
#include "base/threads.h"
#include "exact/dyadic.h"
#include "exact/glynn.h"

enum { MOST_PRIMES = 48 }; /* enough for 40 columns of 53 bits */

typedef struct {
  double entry[PM_DENSE_MAX * PM_DENSE_MAX];
  int32_t groups, edge[PM_DENSE_MAX + 1]; /* group k has columns edge[k], ..., edge[k + 1] - 1 */
  int32_t primes;
  pm_field field[MOST_PRIMES];
  pm_glynn glynn;
  uint64_t (*total)[MOST_PRIMES]; /* for each worker */
} pass;

typedef struct {
  const pass *pass;
  uint64_t sum[MOST_PRIMES];
} tally;

/* False if some column's sum is too large. */
static bool group_columns(pass *p, int32_t n) {
  double product = INFINITY;
  p->groups = 0;
  for (int32_t j = 0; j < n; j++) {
    double sum = 0;
    for (int32_t i = 0; i < n; i++) sum += fabs(p->entry[i * n + j]);
    if (sum >= 0x1p53) return false;
    if ((product *= fmax(sum, 1)) < 0x1p53) continue;
    p->edge[p->groups++] = j;
    product = fmax(sum, 1);
  }
  p->edge[p->groups] = n;
  return true;
}

static bool load_entries(const pm_graph *g, pass *p) {
  for (int32_t i = 0; i < g->n; i++) {
    const int32_t shift = pm_row_shift(g, i);
    for (int32_t j = 0; j < g->n; j++) p->entry[i * g->n + j] = ldexp(pm_entry(g, i, j), -shift);
  }
  return group_columns(p, g->n);
}

static void load_residues(const pm_graph *g, pass *p, mpz_ptr spare) {
  for (int32_t i = 0; i < g->n; i++) {
    const int32_t shift = pm_row_shift(g, i);
    for (int32_t j = 0; j < g->n; j++) {
      const double weight = pm_entry(g, i, j);
      if (weight != 0) pm_dyadic_integer(spare, weight, shift);
      p->entry[i * g->n + j] =
          weight == 0 ? 0 : (double)pm_mod_out(p->field, pm_mod_integer(p->field, spare));
    }
  }
  group_columns(p, g->n);
}

/* Each group's products, and the product of those, of which only the sign is used. It is 0, or NaN
 * after an overflow, exactly when the term is 0. */
static void multiply_groups(const pass *p, const double *high, double product[][PM_PATTERNS],
                            double *restrict sign) {
  for (int32_t group = 0; group < p->groups; group++) {
    const double *const restrict own = product[group];
    pm_glynn_products(&p->glynn, high, p->edge[group], p->edge[group + 1], product[group]);
    for (int32_t k = 0; k < PM_PATTERNS; k++) sign[k] *= own[k];
  }
}

static void add_run(void *self, const pm_glynn *g, const double *high, double run_sign) {
  tally *const t = self;
  const pass *const p = t->pass;
  const double *const low_sign = g->low + (int64_t)g->n * PM_PATTERNS;
  double product[PM_DENSE_MAX][PM_PATTERNS], sign[PM_PATTERNS];
  uint64_t term[PM_PATTERNS];
  int32_t live[PM_PATTERNS], count = 0;
  /* Every group carries the low pattern's sign, which must count once. */
  for (int32_t k = 0; k < PM_PATTERNS; k++) sign[k] = run_sign;
  for (int32_t k = 0; p->groups % 2 == 0 && k < PM_PATTERNS; k++) sign[k] *= low_sign[k];
  multiply_groups(p, high, product, sign);
  /* For a matrix of zeros and ones, most terms have a column that sums to 0. */
  for (int32_t from = 0; from < PM_PATTERNS; from += 64) {
    uint64_t mask = 0;
#pragma GCC unroll 8
    for (int32_t k = 63; k >= 0; k--) mask = 2 * mask + (fabs(sign[from + k]) > 0);
    for (; mask != 0; mask &= mask - 1) live[count++] = from + __builtin_ctzll(mask);
  }
  for (int32_t prime = 0; prime < p->primes; prime++) {
    const pm_field f = p->field[prime];
    uint64_t sum = t->sum[prime];
    for (int32_t k = 0; k < count; k++) term[k] = (uint64_t)(int64_t)fabs(product[0][live[k]]);
    for (int32_t group = 1; group < p->groups; group++)
      for (int32_t k = 0; k < count; k++)
        term[k] = pm_mod_mul(&f, term[k], (uint64_t)(int64_t)fabs(product[group][live[k]]));
    for (int32_t k = 0; k < count; k++) {
      const uint64_t flip = (term[k] ^ (f.p - term[k])) & (0 - (uint64_t)(sign[live[k]] < 0));
      sum = pm_mod_sub(&f, sum, f.p - (term[k] ^ flip));
    }
    t->sum[prime] = sum;
  }
}

static void sum_task(void *data, int64_t task, int32_t worker, pm_context *poll) {
  const pass *const p = data;
  tally t = {.pass = p};
  pm_glynn_task(&p->glynn, task, add_run, &t, poll);
  for (int32_t k = 0; k < p->primes; k++)
    p->total[worker][k] = pm_mod_add(p->field + k, p->total[worker][k], t.sum[k]);
}

static pm_status run_pass(pm_context *ctx, pass *p, int32_t n, mpz_ptr count, mpz_ptr modulus) {
  const uint64_t mark = pm_mark(ctx);
  double seconds = 0;
  PM_NEW(ctx, p->total, ctx->threads);
  PM_TRY(pm_glynn_tables(ctx, p->entry, n, &p->glynn));
  pm_run_tasks(ctx, ctx->threads, p->glynn.tasks, sum_task, p, &seconds);
  for (int32_t k = 0; k < p->primes; k++) {
    const pm_field *const f = p->field + k;
    uint64_t residue = 0;
    for (int32_t worker = 0; worker < ctx->threads; worker++)
      residue = pm_mod_add(f, residue, p->total[worker][k]);
    /* Read in Montgomery's form, a term is short by 2^64 for each group. The formula divides by
     * 2^(n - 1). */
    residue = pm_mod_mul(f, residue,
                         pm_mod_power(f, pm_mod_in(f, 2), (uint64_t)(64 * p->groups - (n - 1))));
    pm_chinese_step(f, &residue, 1, count, modulus);
  }
  pm_release(ctx, mark);
  return PM_OK;
}

pm_status pm_dense_whole(pm_context *ctx, const pm_graph *g, mpz_ptr count, int64_t *shift) {
  const uint64_t mark = pm_mark(ctx);
  const double bits = pm_permanent_bits(g) + 2;
  pass *p;
  mpz_ptr modulus;
  PM_NEW(ctx, p, 1);
  PM_TRY(pm_new_integers(ctx, 2, &modulus));
  const bool small = load_entries(g, p);
  pm_field field = {.p = UINT64_C(1) << (small ? 61 : 46)};
  p->primes = small ? (int32_t)ceil(bits / 61) : 1;
  mpz_set_ui(count, 0);
  mpz_set_ui(modulus, 1);
  while ((double)mpz_sizeinbase(modulus, 2) <= bits) {
    for (int32_t k = 0; k < p->primes; k++) p->field[k] = field = pm_next_field(field.p);
    if (!small) load_residues(g, p, modulus + 1);
    PM_TRY(run_pass(ctx, p, g->n, count, modulus));
  }
  *shift = 0;
  for (int32_t i = 0; i < g->n; i++) *shift += pm_row_shift(g, i);
  pm_release(ctx, mark);
  return PM_OK;
}

double pm_dense_whole_work(const pm_graph *g) {
  const double bits = pm_permanent_bits(g) + 2;
  pass p;
  const bool small = load_entries(g, &p);
  const double products = small ? ceil(bits / 61) * p.groups : ceil(bits / 46) * 2 * g->n;
  return 1e4 * products + ldexp(g->n / 25.0 + (g->weight == NULL ? 0.5 : 1.5) * products, g->n - 1);
}
