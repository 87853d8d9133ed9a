#include "plan/total.h"

#include "band/count.h"
#include "exact/assignment_total.h"
#include "graph/dyadic.h"
#include "plan/solve.h"

static const double MOST_BITS = 4e7; /* past this, one multiplication would outlast a poll */

/* The weights that lie outside the blocks' graphs: those of the fixed rows, and row factors. */
static pm_status loose_weights(pm_context *ctx, pm_solved solved, double **weight, int32_t *size) {
  const pm_blocks *const blocks = solved.blocks;
  const bool weighted = blocks->graph.weight != NULL || blocks->graph.form == PM_ASSIGNMENT ||
                        blocks->graph.form == PM_POOL;
  *size = 0;
  PM_NEW(ctx, *weight, weighted ? blocks->graph.n : 0);
  if (!weighted) return PM_OK;
  for (int32_t k = 0; k < blocks->fixed_count; k++)
    (*weight)[(*size)++] = pm_fixed_weight(blocks, k);
  for (int32_t k = 0; k < solved.count; k++) {
    const pm_block *const block = solved.survey[k]->block;
    for (int32_t i = 0; block->row_factor != NULL && i < block->graph.n; i++)
      (*weight)[(*size)++] = block->row_factor[i];
  }
  return PM_OK;
}

/* Adds an assignment graph's settled weights to those, for their digits; or sets `fits` false. */
static pm_status add_settled(pm_context *ctx, const pm_blocks *blocks, double **weight,
                             int32_t *size, bool *fits) {
  const pm_common *const s = &blocks->settled;
  double all = *size;
  for (int32_t k = 0; k < s->factors; k++) all += s->factor[k].exponent;
  const pm_assignment *const a = pm_vertices_of(&blocks->graph);
  *fits = a == NULL || (!a->from_logs && all <= MOST_BITS);
  if (!*fits || s->factors == 0) return PM_OK;
  PM_RESIZE(ctx, *weight, all);
  for (const pm_power *f = s->factor; f < s->factor + s->factors; f++)
    for (int32_t k = 0; k < f->exponent; k++) (*weight)[(*size)++] = pm_narrow(f->base);
  return PM_OK;
}

static bool all_whole(const double *x, int32_t size) {
  for (int32_t k = 0; k < size; k++)
    if (x[k] != floor(x[k])) return false;
  return true;
}

/* A route for a pool or for loops keeps its digits in bounds by itself, so a rough size will do. */
static double most_bits(const pm_block *block) {
  const pm_graph g = pm_band_of(block);
  if (g.form == PM_BAND) return pm_band_bits(&g);
  if (g.form == PM_ASSIGNMENT) return pm_assignment_bits(g.assignment, &(int64_t){0});
  if (pm_vertices_of(&g) != NULL) return g.n * log2(g.n) / (g.form == PM_POOL ? 2 : 1);
  double bits = pm_permanent_bits(&g);
  for (int32_t i = 0; i < g.n; i++) bits += pm_row_shift(&g, i);
  return bits;
}

static bool digits_affordable(pm_solved solved, const double *loose, int32_t size,
                              double allowance) {
  double work = 0, bits = 0;
  for (int32_t k = 0; k < size; k++) bits += log2(fabs(loose[k]));
  for (int32_t k = 0; k < solved.count; k++) {
    const pm_survey *const s = solved.survey[k];
    const pm_graph *const g = &s->block->graph;
    if (g->weight != NULL && !all_whole(g->weight, g->start[g->n])) return false;
    if (pm_vertices_of(g) != NULL && !pm_has_whole_weights(pm_vertices_of(g))) return false;
    const pm_cost cost = s->best[PM_FOR_DIGITS].cost;
    if (!cost.possible) return false;
    work += cost.work;
    bits += most_bits(s->block);
  }
  return bits <= MOST_BITS && work <= allowance;
}

static pm_status multiply_digits(pm_context *ctx, pm_solved solved, const double *loose,
                                 int32_t size, pm_total *out) {
  const int32_t count = solved.count;
  const int64_t factors = INT64_C(1) + count + size;
  int64_t total_shift = 0;
  double bits = 0;
  PM_TRY(pm_new_integers(ctx, factors, &out->digits));
  PM_TRY(pm_reserve(ctx, 64.0 * (double)factors));
  mpz_set_ui(out->digits, 1);
  for (int32_t k = 0; k < count + size; k++) {
    mpz_ptr factor = out->digits + 1 + k;
    int64_t shift = k < count ? 0 : pm_lowest_bit(loose[k - count]);
    if (k < count) PM_TRY(pm_exact_digits(ctx, solved.survey[k], factor, &shift));
    else pm_dyadic_integer(factor, loose[k - count], (int32_t)shift);
    total_shift += shift;
    bits += (double)mpz_sizeinbase(factor, 2);
  }
  PM_TRY(pm_reserve(ctx, bits + (double)total_shift));
  pm_integer_product(ctx, out->digits, factors);
  mpz_mul_2exp(out->digits, out->digits, (mp_bitcnt_t)total_shift);
  out->value = pm_integer_wide(out->digits);
  return PM_OK;
}

pm_status pm_exact_total(pm_context *ctx, pm_solved solved, double allowance, pm_total *out) {
  const pm_blocks *const blocks = solved.blocks;
  double *loose;
  int32_t size = 0;
  bool whole = allowance > 0;
  *out = (pm_total){.value = pm_settled_weight(blocks)};
  PM_TRY(loose_weights(ctx, solved, &loose, &size));
  int32_t all = size;
  if (whole) PM_TRY(add_settled(ctx, blocks, &loose, &all, &whole));
  if (whole && all_whole(loose, all) && digits_affordable(solved, loose, all, allowance)) {
    /* The digits are no part of the plan's memory, so the rounded count stands in if they lack it.
     */
    const uint64_t mark = pm_mark(ctx);
    const pm_status status = multiply_digits(ctx, solved, loose, all, out);
    if (status != PM_NO_MEMORY) return status;
    pm_release(ctx, mark);
    out->digits = NULL;
  }
  for (int32_t k = 0; k < size; k++) out->value = pm_wide_mul(out->value, pm_widen(loose[k]));
  for (int32_t k = 0; k < solved.count; k++) {
    pm_wide value = {0, 0};
    double error = 0;
    PM_TRY(pm_exact_count(ctx, solved.survey[k], &value, &error));
    out->value = pm_wide_mul(out->value, value);
    out->error += error;
  }
  return PM_OK;
}

pm_status pm_coded_total(pm_context *ctx, pm_solved solved, const double *values, pm_complex *out,
                         double *error) {
  const pm_blocks *const blocks = solved.blocks;
  *out = (pm_complex){.re = {1, 0}};
  *error = 0;
  for (int32_t k = 0; k < blocks->fixed_count; k++)
    *out = pm_complex_mul(*out, pm_decode(values, pm_fixed_weight(blocks, k)));
  for (int32_t k = 0; k < blocks->settled.factors; k++) /* each is a fixed edge, used once */
    *out = pm_complex_mul(*out, pm_decode(values, pm_narrow(blocks->settled.factor[k].base)));
  for (int32_t k = 0; k < solved.count; k++) {
    pm_complex value;
    double own = 0;
    PM_TRY(pm_exact_coded_count(ctx, solved.survey[k], values, &value, &own));
    *out = pm_with_coded_factors(solved.survey[k]->block, values, pm_complex_mul(*out, value));
    *error += own;
  }
  return PM_OK;
}
