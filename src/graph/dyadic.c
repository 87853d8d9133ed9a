#include "graph/dyadic.h"

int32_t pm_lowest_bit(double x) {
  int exponent = 0;
  const uint64_t mantissa = (uint64_t)ldexp(frexp(fabs(x), &exponent), 53);
  return exponent - 53 + __builtin_ctzll(mantissa);
}

int32_t pm_row_shift(const pm_graph *g, int32_t row) {
  if (g->weight == NULL) return 0;
  int32_t shift = INT32_MAX;
  for (int32_t e = g->start[row]; e < g->start[row + 1]; e++)
    shift = pm_min(shift, pm_lowest_bit(g->weight[e]));
  return shift;
}

void pm_dyadic_integer(mpz_ptr out, double x, int32_t shift) {
  const int32_t lowest = pm_lowest_bit(x);
  mpz_set_d(out, ldexp(x, -lowest));
  mpz_mul_2exp(out, out, (mp_bitcnt_t)(lowest - shift));
}

double pm_row_bits(const pm_graph *g, int32_t row) {
  if (g->weight == NULL) return log2(pm_degree(g, row));
  pm_wide sum = {0, 0};
  for (int32_t e = g->start[row]; e < g->start[row + 1]; e++)
    sum = pm_wide_add(sum, pm_widen(fabs(g->weight[e])));
  return pm_wide_log(sum) / PM_LOG2 - pm_row_shift(g, row);
}

double pm_permanent_bits(const pm_graph *g) {
  double bits = 1;
  for (int32_t i = 0; i < g->n; i++) {
    const double degree = pm_degree(g, i);
    /* Bregman's bound, for a matrix of zeros and ones. */
    bits += g->weight == NULL ? lgamma(degree + 1) / degree / PM_LOG2 : pm_row_bits(g, i);
  }
  return bits;
}

uint64_t pm_mod_power_of_two(const pm_field *f, int64_t power) {
  const uint64_t base = pm_mod_in(f, power < 0 ? (f->p + 1) / 2 : 2);
  return pm_mod_power(f, base, (uint64_t)(power < 0 ? -power : power));
}

uint64_t pm_dyadic_residue(const pm_field *f, double x) {
  if (x == 0 || x == 1) return x == 0 ? 0 : f->one;
  const int32_t power = pm_lowest_bit(x);
  const uint64_t odd = pm_mod_in(f, (uint64_t)ldexp(fabs(x), -power));
  return pm_mod_mul(f, x < 0 ? pm_mod_sub(f, 0, odd) : odd, pm_mod_power_of_two(f, power));
}
