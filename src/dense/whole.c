/* In limbs where those will do. Otherwise modulo primes, joined by Chinese remaindering; entries
 * too large for exact column sums are first reduced, with one pass for each prime. */
#include "dense/whole.h"

#include "base/chinese.h"
#include "dense/glynn.h"
#include "dense/limbs.h"
#include "dense/residues.h"
#include "graph/dyadic.h"

/* `a` has room for the entries. Returns the power of two that was taken out of them. */
static int64_t load_entries(const pm_graph *g, const pm_square *a) {
  int64_t total = 0;
  for (int32_t i = 0; i < g->n; i++) {
    const int32_t shift = pm_row_shift(g, i);
    for (int32_t j = 0; j < g->n; j++) a->entry[i * g->n + j] = ldexp(pm_entry(g, i, j), -shift);
    total += shift;
  }
  return total;
}

static void load_residues(const pm_graph *g, const pm_field *f, const pm_square *a) {
  for (int32_t i = 0; i < g->n; i++) {
    const uint64_t unit = pm_mod_power_of_two(f, -pm_row_shift(g, i));
    for (int32_t j = 0; j < g->n; j++)
      a->entry[i * g->n + j] =
          (double)pm_mod_out(f, pm_mod_mul(f, unit, pm_dyadic_residue(f, pm_entry(g, i, j))));
  }
}

typedef struct {
  const pm_graph *graph;
  const pm_square *square;
  bool small;     /* the entries have exact column sums, and need not be reduced */
  int32_t primes; /* in a pass */
} whole_matrix;

static pm_status find_residues(pm_context *ctx, void *self, pm_prime_pass *pass) {
  const whole_matrix *const m = self;
  if (!m->small) load_residues(m->graph, pass->field, m->square);
  return pm_dense_residues(ctx, m->square, pass->field, m->primes, pass->residue);
}

static pm_status by_primes(pm_context *ctx, const pm_graph *g, const pm_square *a, mpz_ptr count) {
  const double bits = pm_permanent_bits(g);
  const bool small = pm_group_columns(a, 0x1p53, &(pm_column_groups){0});
  whole_matrix m = {g, a, small, small ? (int32_t)ceil((bits + 2) / PM_PRIME_BITS) : 1};
  const pm_chinese_problem problem = {.self = &m,
                                      .find_residues = find_residues,
                                      .values = 1,
                                      .bits = bits,
                                      .prime_bits = small ? PM_PRIME_BITS : PM_ENTRY_BITS,
                                      .primes = m.primes};
  return pm_chinese_remainder(ctx, &problem, count);
}

pm_status pm_dense_whole(pm_context *ctx, const pm_graph *g, mpz_ptr count, int64_t *shift) {
  const uint64_t mark = pm_mark(ctx);
  pm_square a = {.n = g->n, .parts = 1};
  PM_NEW(ctx, a.entry, pm_square_size(&a));
  *shift = load_entries(g, &a);
  const bool in_limbs = pm_has_limb_kernel(ctx) && pm_term_limbs(&a) > 0;
  PM_TRY(in_limbs ? pm_limb_permanent(ctx, &a, count) : by_primes(ctx, g, &a, count));
  pm_release(ctx, mark);
  return PM_OK;
}

double pm_dense_whole_work(const pm_graph *g) {
  const double bits = pm_permanent_bits(g) + 2;
  double entry[PM_DENSE_MAX * PM_DENSE_MAX];
  const pm_square a = {g->n, 1, entry};
  pm_column_groups groups;
  load_entries(g, &a);
  const int32_t limbs = pm_term_limbs(&a);
  if (limbs > 0) return 2e4 + ldexp((g->n + limbs * (limbs + 1.0)) / 25, g->n - 1);
  const double products = pm_group_columns(&a, 0x1p53, &groups)
                              ? ceil(bits / PM_PRIME_BITS) * groups.count
                              : ceil(bits / PM_ENTRY_BITS) * 2 * g->n;
  return 1e4 * products + ldexp(g->n / 25.0 + 1.5 * products, g->n - 1);
}
