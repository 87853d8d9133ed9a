/* Bands without weights, by their transfer matrix (band/count.h and band/samplers.h). */
#include "band/count.h"
#include "band/samplers.h"
#include "routes/table.h"

/* A band is long if it has more than this many rows for each diagonal. */
static const double LONG_BAND = 3;
/* No frontier sweep can hold a band with more diagonals than this. */
static const double MOST_SWEPT = 64;

typedef struct {
  const pm_block *block;
  pm_graph band;
  double memory_limit; /* of which the tables for draws take a share */
} found_band;

static pm_status find(pm_context *ctx, const pm_block *block, pm_demand demand, pm_cost to_beat,
                      const void **self) {
  const pm_graph band = pm_band_of(block);
  const double width = (double)band.s + band.t;
  found_band *found;
  (void)to_beat;
  if (band.form != PM_BAND) return PM_OK;
  PM_NEW(ctx, found, 1);
  *found = (found_band){block, band, ctx->budget};
  *self = found;
  /* A sweep of a long band has the same states, and is of use only for edge probabilities. */
  demand.clues->settled =
      band.n > LONG_BAND * width && (demand.goal != PM_FOR_EDGES || width > MOST_SWEPT);
  return PM_OK;
}

static pm_cost cost(const void *self, pm_goal goal) {
  const found_band *const found = self;
  const pm_graph g = pm_band_trim(&found->band);
  if (goal == PM_FOR_DIGITS)
    return (pm_cost){
        .possible = true, .work = pm_band_count_work(&g), .bytes = pm_band_count_bytes(&g)};
  if (goal == PM_FOR_DRAWS)
    return (pm_cost){true, 3 * pm_band_log_count_work(&g),
                     pm_band_exact_bytes(&g, found->memory_limit), .each = 4.0 * g.n};
  return (pm_cost){true, pm_band_log_count_work(&g), .bytes = pm_band_log_count_bytes(&g)};
}

static pm_status count(pm_context *ctx, const void *self, pm_wide *out, double *error) {
  double log_count = 0;
  (void)error;
  PM_TRY(pm_band_log_count(ctx, &((const found_band *)self)->band, &log_count));
  *out = pm_wide_exp(log_count);
  return PM_OK;
}

static pm_status digits(pm_context *ctx, const void *self, mpz_ptr out, int64_t *shift) {
  (void)shift;
  return pm_band_count(ctx, &((const found_band *)self)->band, out);
}

/* The walk takes the rows in the band's order, which a shuffled block does not have. */
typedef struct {
  pm_block view;
  pm_sampler walk;
} ordered_walk;

static void draw_in_order(const void *self, const pm_batch *batch) {
  const ordered_walk *const w = self;
  pm_batch own = *batch;
  own.row = w->view.row;
  w->walk.draw(w->walk.self, &own);
}

static pm_status sampler(pm_context *ctx, const void *self, pm_sampler *out) {
  ordered_walk *w;
  PM_NEW(ctx, w, 1);
  PM_TRY(pm_band_view(ctx, ((const found_band *)self)->block, &w->view));
  PM_TRY(pm_band_exact(ctx, &w->view.graph, &w->walk));
  *out = w->walk;
  out->self = w;
  out->draw = draw_in_order;
  return PM_OK;
}

const pm_route pm_band_route = {.name = "band",
                                .find = find,
                                .cost = cost,
                                .count = count,
                                .digits = digits,
                                .sampler = sampler};
