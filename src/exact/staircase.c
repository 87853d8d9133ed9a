#include "exact/staircase.h"

enum { GROUP = 8 }; /* draws made side by side */

static int32_t free_columns(const pm_block *block, int32_t k) {
  return pm_degree(&block->graph, block->nested[k]) - k;
}

pm_wide pm_staircase_count(const pm_block *block) {
  pm_wide count = {1, 0};
  for (int32_t k = 0; k < block->graph.n; k++)
    count = pm_wide_mul(count, pm_widen(free_columns(block, k)));
  return count;
}

pm_status pm_staircase_digits(pm_context *ctx, const pm_block *block, mpz_ptr count) {
  const int32_t n = block->graph.n, groups = n / 16 + 1;
  mpz_ptr factor;
  PM_TRY(pm_new_integers(ctx, groups, &factor));
  PM_TRY(pm_reserve(ctx, 32.0 * n));
  for (int32_t k = 0; k < groups; k++) mpz_set_ui(factor + k, 1);
  for (int32_t k = 0; k < n; k++)
    mpz_mul_ui(factor + k / 16, factor + k / 16, (uint32_t)free_columns(block, k));
  pm_integer_product(ctx, factor, groups);
  mpz_swap(count, factor);
  pm_free(ctx, factor);
  return PM_OK;
}

static void draw_group(const pm_block *block, const pm_batch *batch, int32_t from, int32_t lanes) {
  const pm_graph *const g = &block->graph;
  const pm_batch out = *batch;
  int32_t *const pool = batch->scratch; /* [entry][lane]: the free columns met so far */
  int32_t size = 0, left = pm_first(g, block->nested[0]), right = left;
  for (int32_t k = 0; k < g->n; k++, size--) {
    const int32_t row = block->nested[k];
    for (; left > pm_first(g, row) || right <= pm_last(g, row); size++) {
      const int32_t column = left > pm_first(g, row) ? --left : right++;
      for (int32_t lane = 0; lane < lanes; lane++) pool[(int64_t)size * lanes + lane] = column;
    }
    for (int32_t lane = 0; lane < lanes; lane++) {
      int32_t *const entry =
          pool + (int64_t)pm_below(out.random + from + lane, size) * lanes + lane;
      pm_place(&out, from + lane, row, *entry);
      *entry = pool[(int64_t)(size - 1) * lanes + lane];
    }
    pm_tick(out.poll, 10.0 * lanes);
  }
}

static void draw(const void *self, const pm_batch *batch) {
  for (int32_t from = 0; batch->matching != NULL && from < batch->count; from += GROUP)
    draw_group(self, batch, from, pm_min(GROUP, batch->count - from));
}

pm_status pm_staircase_sampler(pm_context *ctx, const pm_block *block, pm_sampler *out) {
  pm_tick(ctx, 5.0 * block->graph.n);
  *out = (pm_sampler){.self = block,
                      .draw = draw,
                      .constant = true,
                      .lanes = 1,
                      .log_factor = pm_wide_log(pm_staircase_count(block)),
                      .work = 10 + 4.0 * block->graph.n,
                      .scratch = (size_t)block->graph.n * GROUP * sizeof(int32_t)};
  return PM_OK;
}

pm_status pm_staircase_edges(pm_context *ctx, const pm_block *block, double *probability) {
  const pm_graph *const g = &block->graph;
  double *still_free;
  int32_t *start;
  PM_NEW(ctx, still_free, g->n);
  PM_NEW(ctx, start, g->n + 1.0);
  for (int32_t k = 0; k < g->n; k++) {
    still_free[k] = 1;
    start[k + 1] = start[k] + pm_degree(g, k);
  }
  for (int32_t k = 0; k < g->n; k++) {
    const int32_t row = block->nested[k], first = pm_first(g, row), degree = pm_degree(g, row);
    for (int32_t c = 0; c < degree; c++)
      still_free[first + c] -= probability[start[row] + c] =
          still_free[first + c] / free_columns(block, k);
    pm_tick(ctx, 3.0 * degree);
  }
  pm_free(ctx, still_free);
  pm_free(ctx, start);
  return PM_OK;
}
