#include "plan/solve.h"

#include "dense/rounded.h"

/* Where signs differ and the digits take less work than this, no rounded count is tried first. */
static const double SLIGHT_DIGITS = 1e7;

pm_status pm_exact_digits(pm_context *ctx, const pm_survey *s, mpz_ptr count, int64_t *shift) {
  const pm_offer *const offer = s->best + PM_FOR_DIGITS;
  *shift = 0;
  PM_TRY(offer->route->digits(ctx, offer->self, count, shift));
  return offer->padded ? pm_unpad_digits(ctx, &s->padded->form, count, shift) : PM_OK;
}

static pm_status count_rounded(pm_context *ctx, const pm_survey *s, pm_wide *count, double *error) {
  const pm_offer *const offer = s->best + PM_FOR_COUNT;
  *error = 0;
  PM_TRY(offer->route->count(ctx, offer->self, count, error));
  if (offer->padded) *count = pm_unpad_count(&s->padded->form, *count);
  return PM_OK;
}

static pm_status count_by_digits(pm_context *ctx, const pm_survey *s, pm_wide *count) {
  mpz_ptr whole;
  int64_t shift = 0;
  PM_TRY(pm_new_integers(ctx, 1, &whole));
  PM_TRY(pm_exact_digits(ctx, s, whole, &shift));
  *count = pm_wide_mul(pm_integer_wide(whole), pm_wide_power_of_two(shift));
  if (s->best[PM_FOR_DIGITS].padded) *count = pm_wide_mul(*count, s->padded->form.unit);
  return PM_OK;
}

pm_status pm_exact_count(pm_context *ctx, const pm_survey *s, pm_wide *count, double *error) {
  const uint64_t mark = pm_mark(ctx);
  const pm_cost digits = s->best[PM_FOR_DIGITS].cost;
  *error = INFINITY;
  if (!digits.possible || digits.work >= SLIGHT_DIGITS || !pm_has_negative(&s->block->graph))
    PM_TRY(count_rounded(ctx, s, count, error));
  pm_release(ctx, mark);
  if (*error <= PM_ACCURACY || !digits.possible || digits.work > PM_RESCUE_WORK) return PM_OK;
  *error = 0;
  PM_TRY(count_by_digits(ctx, s, count));
  pm_release(ctx, mark);
  return PM_OK;
}

pm_complex pm_with_coded_factors(const pm_block *block, const double *values, pm_complex count) {
  for (int32_t i = 0; block->row_factor != NULL && i < block->graph.n; i++)
    count = pm_complex_mul(count, pm_decode(values, block->row_factor[i]));
  return count;
}

/* A graph whose rows each had one code has no weights left, and so a real count. */
pm_status pm_exact_coded_count(pm_context *ctx, const pm_survey *s, const double *values,
                               pm_complex *count, double *error) {
  const uint64_t mark = pm_mark(ctx);
  const pm_offer *const offer = s->best + PM_FOR_COUNT;
  const pm_padding *const padding = offer->padded ? &s->padded->form : NULL;
  const pm_graph *const g = padding != NULL ? &padding->square.graph : &s->block->graph;
  *count = (pm_complex){0};
  *error = 0;
  if (g->weight != NULL || g->assignment != NULL) {
    PM_TRY(offer->route->coded_count(ctx, offer->self, values, count, error));
  } else {
    pm_survey plain = *s; /* of the graph without its codes, which is not mapped back */
    if (s->best[PM_FOR_DIGITS].padded != offer->padded)
      plain.best[PM_FOR_DIGITS].cost = PM_IMPOSSIBLE;
    plain.best[PM_FOR_COUNT].padded = plain.best[PM_FOR_DIGITS].padded = false;
    PM_TRY(pm_exact_count(ctx, &plain, &count->re, error));
  }
  pm_release(ctx, mark);
  if (padding == NULL) return PM_OK;
  *count = pm_complex_mul(pm_with_coded_factors(&padding->square, values, *count),
                          (pm_complex){.re = pm_padding_factor(padding)});
  return PM_OK;
}

pm_status pm_exact_sampler(pm_context *ctx, const pm_survey *s, pm_sampler *out) {
  const pm_offer *const offer = s->best + PM_FOR_DRAWS;
  PM_TRY(offer->route->sampler(ctx, offer->self, out));
  if (offer->padded) {
    const pm_padding *const padding = &s->padded->form;
    out->log_factor += pm_log_row_factors(&padding->square);
    PM_TRY(pm_unpad_sampler(ctx, padding, &padding->square, 0, out));
  }
  if (offer->route->count != NULL) return PM_OK;
  pm_wide count = {0, 0};
  double error = 0;
  PM_TRY(pm_exact_count(ctx, s, &count, &error));
  out->log_factor = pm_wide_log(count);
  out->constant = true;
  out->unweighted = false;
  return PM_OK;
}

pm_status pm_exact_edges(pm_context *ctx, const pm_survey *s, double *probability) {
  const uint64_t mark = pm_mark(ctx);
  const pm_offer *const offer = s->best + PM_FOR_EDGES;
  double *own = probability;
  if (offer->padded) PM_NEW(ctx, own, pm_edge_count(&s->padded->form.square.graph));
  PM_TRY(offer->route->edges(ctx, offer->self, own));
  if (offer->padded) pm_unpad_edges(ctx, &s->padded->form, own, probability);
  pm_release(ctx, mark);
  return PM_OK;
}
