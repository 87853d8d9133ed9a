#include "band/strides.h"

#include <math.h>

#include "base/alias.h"

enum { FEW_PATHS = 1 << 11, MOST_PATHS = 1 << 18, MOST_ROWS = 8 };

int32_t pm_stride_rows(int32_t s, int32_t t) {
  double paths = pm_band_state_count(s, t) * (t + 1.0);
  int32_t rows = paths <= MOST_PATHS;
  while (rows < MOST_ROWS && (paths *= t + 1.0) <= FEW_PATHS) rows++;
  return rows;
}

double pm_stride_bytes(int32_t s, int32_t t) {
  const int32_t rows = pm_stride_rows(s, t);
  const double path_bytes = sizeof(pm_alias_cell) + (2.0 + rows) * sizeof(int32_t);
  return rows == 0 ? 0 : pm_band_state_count(s, t) * pow(t + 1.0, rows) * path_bytes;
}

/* Fills in a path, and returns its chance. A choice that a forced state lacks has none. */
static double follow(const pm_band_table *b, const double *guide, const pm_strides *out,
                     int32_t path) {
  int32_t x = path / out->width, digits = path % out->width;
  double chance = 1;
  for (int32_t row = 0; row < out->rows; row++, digits /= b->t + 1) {
    const int32_t first = pm_band_first_move(b, x), choices = pm_band_choices(b, x, INT64_MAX);
    const int32_t j = digits % (b->t + 1), move = first + (j < choices ? j : 0);
    double sum = 0;
    for (int32_t k = 0; k < choices; k++) sum += guide[b->next[first + k]];
    chance *= j < choices ? guide[b->next[move]] / sum : 0;
    out->unforced[path] += x < b->unforced;
    out->offset[path * out->rows + row] = b->offset[move];
    x = b->next[move];
  }
  out->next[path] = x;
  return chance;
}

/* For the paths of one state, from `first` on. */
static void fill_cells(const pm_strides *out, int32_t first, const pm_alias *alias) {
  for (int32_t j = 0; j < out->width; j++) {
    const bool shared = alias[j].keep < 1;
    out->cell[first + j] = (pm_alias_cell){shared ? (uint64_t)(fmax(alias[j].keep, 0) * 0x1p64) : 0,
                                           first + (shared ? alias[j].other : j)};
  }
}

pm_status pm_plan_strides(pm_context *ctx, const pm_band_table *b, const double *guide,
                          pm_strides *out) {
  double *chance;
  pm_alias *alias;
  int32_t *stack;
  *out = (pm_strides){.rows = pm_stride_rows(b->s, b->t), .width = 1};
  if (out->rows == 0) return PM_OK;
  for (int32_t row = 0; row < out->rows; row++) out->width *= b->t + 1;
  const int32_t paths = b->states * out->width;
  PM_NEW(ctx, out->cell, paths);
  PM_NEW(ctx, out->next, paths);
  PM_NEW(ctx, out->unforced, paths);
  PM_NEW(ctx, out->offset, paths * out->rows);
  const uint64_t mark = pm_mark(ctx);
  PM_NEW(ctx, chance, out->width);
  PM_NEW(ctx, alias, out->width);
  PM_NEW(ctx, stack, out->width);
  for (int32_t first = 0; first < paths; first += out->width) {
    for (int32_t j = 0; j < out->width; j++) chance[j] = follow(b, guide, out, first + j);
    pm_fill_alias(chance, out->width, stack, alias);
    fill_cells(out, first, alias);
    pm_tick(ctx, (double)out->width * out->rows * (10 + b->t));
  }
  pm_release(ctx, mark);
  return PM_OK;
}

void pm_stride(const pm_strides *strides, const pm_batch *batch, int32_t row, int32_t *state,
               int32_t *unforced) {
  const pm_strides own = *strides;
  const pm_batch out = *batch;
  const uint64_t width = (uint64_t)own.width;
  int32_t path[PM_LANES] = {0};
  for (int32_t lane = 0; lane < out.count; lane++) {
    const uint64_t word = pm_next(out.random + lane);
    const int32_t at = state[lane] * own.width + (int32_t)pm_mul_high(word, width);
    path[lane] = at ^ ((at ^ own.cell[at].other) & -(word * width >= own.cell[at].threshold));
    state[lane] = own.next[path[lane]];
    unforced[lane] += own.unforced[path[lane]];
  }
  for (int32_t k = 0; out.matching != NULL && k < own.rows; k++) {
    const int32_t *const offset = own.offset + k;
    const int32_t i = row + k;
    int32_t *const taken = out.matching + (out.row == NULL ? i : out.row[i]) * out.stride;
    for (int32_t lane = 0; lane < out.count; lane++)
      taken[lane] = 1 + i + offset[(int64_t)path[lane] * own.rows];
    for (int32_t lane = 0; out.column != NULL && lane < out.count; lane++)
      taken[lane] = 1 + out.column[taken[lane] - 1];
  }
}
