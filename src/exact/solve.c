#include "exact/solve.h"

#include <float.h>

#include "band/count.h"
#include "band/samplers.h"
#include "dense/rounded.h"
#include "dense/subsets.h"
#include "dense/whole.h"
#include "exact/assigned.h"
#include "exact/elimination.h"
#include "exact/margin_sums.h"
#include "exact/staircase.h"
#include "exact/sweep.h"
#include "exact/sweep_whole.h"
#include "exact/trellis.h"
#include "full/groups.h"
#include "full/rooks.h"
#include "graph/dyadic.h"

static const double MOST_BITS = 4e7; /* past this, one multiplication would outlast a poll */

/* The block's permanent, without its row factors, is count * 2^shift. */
static pm_status count_whole(pm_context *ctx, const pm_survey *s, mpz_ptr count, int64_t *shift) {
  const pm_graph band = pm_band_of(s->block);
  const pm_route route = pm_cheapest(ctx, s, PM_FOR_DIGITS).route;
  *shift = 0;
  if (band.form == PM_ASSIGNMENT) return pm_assignment_whole(ctx, s, route, count, shift);
  if (route == PM_BY_STAIRCASE) return pm_staircase_digits(ctx, s->block, count);
  if (route == PM_BY_BAND) return pm_band_count(ctx, &band, count);
  if (route == PM_BY_SWEEP) return pm_sweep_whole(ctx, s->program, count, shift);
  if (route == PM_BY_PLANE) return pm_plane_whole(ctx, s->plane, count, shift);
  if (route == PM_BY_ROOKS) return pm_rooks_whole(ctx, s->board, count);
  return pm_dense_whole(ctx, &s->block->graph, count, shift);
}

static pm_status count_rounded(pm_context *ctx, const pm_survey *s, pm_wide *count, double *error) {
  const pm_graph *const g = &s->block->graph;
  const pm_graph band = pm_band_of(s->block);
  const pm_route route = pm_cheapest(ctx, s, PM_FOR_COUNT).route;
  double log_count = 0;
  *error = 0;
  if (g->form == PM_ASSIGNMENT) return pm_assignment_count(ctx, s, route, count, error);
  if (route == PM_BY_DENSE) return pm_dense_count(ctx, g, NULL, count, error);
  if (route == PM_BY_PLANE) return pm_plane_count(ctx, s->plane, PM_ACCURACY, count, error);
  if (route == PM_BY_ROOKS) return pm_rooks_count(ctx, s->board, count);
  if (route == PM_BY_GROUPS) return pm_groups_count(ctx, s->board, count);
  if (route == PM_BY_BAND) PM_TRY(pm_band_log_count(ctx, &band, &log_count));
  *count = route == PM_BY_STAIRCASE ? pm_staircase_count(s->block) : pm_wide_exp(log_count);
  if (route != PM_BY_SWEEP) return PM_OK;
  PM_TRY(pm_sweep_count(ctx, s->program, false, count));
  if (!pm_has_negative(g)) return PM_OK;
  pm_wide absolute;
  PM_TRY(pm_sweep_count(ctx, s->program, true, &absolute));
  *error = DBL_EPSILON * g->start[g->n] * exp(pm_wide_log(absolute) - pm_wide_log(*count));
  return PM_OK;
}

pm_status pm_count_accurately(pm_context *ctx, const pm_survey *s, pm_wide *count, double *error) {
  const pm_graph *const g = &s->block->graph;
  const bool at_once = pm_has_negative(g) && pm_cheapest(ctx, s, PM_FOR_DIGITS).work < 1e7;
  if (!at_once) PM_TRY(count_rounded(ctx, s, count, error));
  if (!at_once && *error <= PM_ACCURACY) return PM_OK;
  const pm_cost cost = pm_cheapest(ctx, s, PM_FOR_DIGITS);
  if (!at_once && (!cost.possible || cost.work > PM_RESCUE_WORK)) return PM_OK;
  mpz_ptr whole;
  int64_t shift = 0;
  PM_TRY(pm_new_integers(ctx, 1, &whole));
  PM_TRY(count_whole(ctx, s, whole, &shift));
  *count = pm_wide_mul(pm_integer_wide(whole), pm_wide_power_of_two(shift));
  *error = 0;
  pm_free(ctx, whole);
  return PM_OK;
}

/* The weights that lie outside the blocks' graphs: those of the fixed rows, and row factors. */
static pm_status loose_weights(pm_context *ctx, const pm_blocks *blocks, const pm_survey *surveys,
                               int32_t count, double **weight, int32_t *size) {
  const bool weighted = blocks->graph.weight != NULL || blocks->graph.form == PM_ASSIGNMENT;
  *size = 0;
  PM_NEW(ctx, *weight, weighted ? blocks->graph.n : 0);
  if (!weighted) return PM_OK;
  for (int32_t k = 0; k < blocks->fixed_count; k++)
    (*weight)[(*size)++] = pm_fixed_weight(blocks, k);
  for (const pm_survey *s = surveys; s < surveys + count; s++)
    for (int32_t i = 0; s->block->row_factor != NULL && i < s->block->graph.n; i++)
      (*weight)[(*size)++] = s->block->row_factor[i];
  return PM_OK;
}

/* Adds an assignment graph's settled weights to those, for their digits; or sets `fits` false. */
static pm_status add_settled(pm_context *ctx, const pm_blocks *blocks, double **weight,
                             int32_t *size, bool *fits) {
  const pm_common *const s = &blocks->settled;
  double all = *size;
  for (int32_t k = 0; k < s->factors; k++) all += s->factor[k].exponent;
  *fits = blocks->graph.assignment == NULL ||
          (!blocks->graph.assignment->from_logs && all <= MOST_BITS);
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

static double most_bits(const pm_block *block) {
  const pm_graph g = pm_band_of(block);
  if (g.form == PM_BAND) return pm_band_bits(&g);
  if (g.form == PM_ASSIGNMENT) return pm_assignment_bits(g.assignment, &(int64_t){0});
  double bits = pm_permanent_bits(&g);
  for (int32_t i = 0; i < g.n; i++) bits += pm_row_shift(&g, i);
  return bits;
}

static bool digits_affordable(const pm_context *ctx, const pm_survey *surveys, int32_t count,
                              const double *loose, int32_t size, double allowance) {
  double work = 0, plain_work = 0, bits = 0;
  for (int32_t k = 0; k < size; k++) bits += log2(fabs(loose[k]));
  for (const pm_survey *s = surveys; s < surveys + count; s++) {
    const pm_graph *const g = &s->block->graph;
    if (g->weight != NULL && !all_whole(g->weight, g->start[g->n])) return false;
    if (g->form == PM_ASSIGNMENT && !pm_has_whole_weights(g->assignment)) return false;
    const pm_cost cost = pm_cheapest(ctx, s, PM_FOR_DIGITS);
    if (!cost.possible) return false;
    work += cost.work;
    bits += most_bits(s->block);
    plain_work += pm_cheapest(ctx, s, PM_FOR_COUNT).work;
  }
  return bits <= MOST_BITS && (work <= allowance || work <= 4 * plain_work);
}

static pm_status multiply_digits(pm_context *ctx, const pm_survey *surveys, int32_t count,
                                 const double *loose, int32_t size, pm_total *out) {
  const int64_t factors = INT64_C(1) + count + size;
  int64_t total_shift = 0;
  double bits = 0;
  PM_TRY(pm_new_integers(ctx, factors, &out->digits));
  PM_TRY(pm_reserve(ctx, 64.0 * (double)factors));
  mpz_set_ui(out->digits, 1);
  for (int32_t k = 0; k < count + size; k++) {
    mpz_ptr factor = out->digits + 1 + k;
    int64_t shift = k < count ? 0 : pm_lowest_bit(loose[k - count]);
    if (k < count) PM_TRY(count_whole(ctx, surveys + k, factor, &shift));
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

pm_status pm_exact_total(pm_context *ctx, const pm_blocks *blocks, const pm_survey *surveys,
                         int32_t count, double allowance, pm_total *out) {
  double *loose;
  int32_t size = 0;
  bool whole = allowance > 0;
  *out = (pm_total){.value = pm_settled_weight(blocks)};
  PM_TRY(loose_weights(ctx, blocks, surveys, count, &loose, &size));
  int32_t all = size;
  if (whole) PM_TRY(add_settled(ctx, blocks, &loose, &all, &whole));
  if (whole && all_whole(loose, all) &&
      digits_affordable(ctx, surveys, count, loose, all, allowance))
    return multiply_digits(ctx, surveys, count, loose, all, out);
  for (int32_t k = 0; k < size; k++) out->value = pm_wide_mul(out->value, pm_widen(loose[k]));
  for (int32_t k = 0; k < count; k++) {
    pm_wide value = {0, 0};
    double error = 0;
    PM_TRY(pm_count_accurately(ctx, surveys + k, &value, &error));
    out->value = pm_wide_mul(out->value, value);
    out->error += error;
  }
  return PM_OK;
}

static pm_status counted_rejection(pm_context *ctx, const pm_survey *survey, pm_sampler *out) {
  pm_wide count = {0, 0};
  double error = 0;
  PM_TRY(pm_count_accurately(ctx, survey, &count, &error));
  *out = pm_nested_sampler(survey->nested, PM_UNTIL_PASSED);
  out->log_factor = pm_wide_log(count);
  out->constant = true;
  out->unweighted = false;
  return PM_OK;
}

pm_status pm_exact_sampler(pm_context *ctx, const pm_survey *survey, pm_block *view,
                           pm_sampler *out) {
  const pm_route route = pm_cheapest(ctx, survey, PM_FOR_DRAWS).route;
  *view = *survey->block;
  if (route == PM_BY_STAIRCASE) return pm_staircase_sampler(ctx, survey->block, out);
  if (route == PM_BY_SWEEP) return pm_trellis_sampler(ctx, survey->program, out);
  if (route == PM_BY_DENSE) return pm_subsets_sampler(ctx, &view->graph, out);
  if (route == PM_BY_PLANE) return pm_plane_sampler(ctx, survey->plane, out);
  if (route == PM_BY_GROUPS) return pm_groups_sampler(ctx, survey->board, out);
  if (route == PM_BY_ELIMINATION) return pm_elimination_sampler(ctx, survey->schedule, out);
  if (route == PM_BY_MARGINS) return pm_margins_sampler(ctx, survey->margins, out);
  if (route == PM_BY_REJECTION) return counted_rejection(ctx, survey, out);
  PM_TRY(pm_band_view(ctx, survey->block, view));
  return pm_band_exact(ctx, &view->graph, out);
}

pm_status pm_exact_edges(pm_context *ctx, const pm_survey *survey, const pm_graph *sparse,
                         double *probability) {
  const pm_route route = pm_cheapest(ctx, survey, PM_FOR_EDGES).route;
  if (route == PM_BY_STAIRCASE)
    return pm_staircase_edges(ctx, survey->block, sparse->start, probability);
  if (route == PM_BY_SWEEP) return pm_trellis_edges(ctx, survey->program, sparse, probability);
  if (route == PM_BY_PLANE) return pm_plane_edges(ctx, survey->plane, probability);
  if (route == PM_BY_ROOKS) return pm_rooks_edges(ctx, survey->board, sparse, probability);
  if (route == PM_BY_GROUPS) return pm_groups_edges(ctx, survey->board, sparse, probability);
  if (route == PM_BY_ELIMINATION) return pm_elimination_edges(ctx, survey->schedule, probability);
  if (route == PM_BY_MARGINS) return pm_margins_edges(ctx, survey->margins, probability);
  return pm_subsets_edges(ctx, sparse, probability);
}
