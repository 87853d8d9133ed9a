#include "dense/square.h"

#include <float.h>

#include "base/random.h"
#include "graph/scaling.h"

enum { QUICK_PASSES = 30 };
/* Squares of such entries, and their scalings, stay far inside a double's range. */
static const double PLAIN_RANGE = 1e40;
/* How far a column's sum may be from 1. */
static const double QUICK_RESIDUAL = 1e-3;
/* Equal entries would make the rounding errors of many terms equal; a slight tilt parts them. */
static const double TILT = 0.01;

pm_status pm_square_of(pm_context *ctx, const pm_graph *g, const double *values, pm_square *out) {
  *out = (pm_square){.n = g->n, .parts = values == NULL ? 1 : 2};
  PM_NEW(ctx, out->entry, pm_square_size(out));
  for (int32_t i = 0; i < g->n; i++)
    for (int32_t k = 0; k < pm_degree(g, i); k++) {
      const double weight = g->weight == NULL ? 1 : g->weight[g->start[i] + k];
      double *const cell = out->entry + (int64_t)(i * g->n + pm_column(g, i, k)) * out->parts;
      for (int32_t part = 0; part < out->parts; part++)
        cell[part] = values == NULL ? weight : values[2 * (int64_t)weight + part];
    }
  return PM_OK;
}

/* For a complex entry, about 0.8 of its modulus: never less than 0.75 of either part. */
static double size_of(const pm_square *a, int32_t cell) {
  if (a->parts == 1) return fabs(a->entry[cell]);
  const double x = fabs(a->entry[2 * (int64_t)cell]), y = fabs(a->entry[2 * (int64_t)cell + 1]);
  return x > y ? 0.75 * x + 0.3 * y : 0.75 * y + 0.3 * x;
}

static void tilt(int32_t n, pm_factors *f) {
  pm_random random = pm_stream(0, 0);
  for (int32_t k = 0; k < n; k++) {
    f->row[k].mantissa *= 1 - TILT * pm_uniform(&random);
    f->column[k].mantissa *= 1 - TILT * pm_uniform(&random);
  }
}

/* Makes the rows sum to 1, then the columns, and returns how far those were from it. */
static double sinkhorn_pass(int32_t n, const double *size, double *row, double *column) {
  double sum[PM_DENSE_MAX] = {0}, residual = 0;
  for (int32_t i = 0; i < n; i++) {
    double own = 0;
    for (int32_t j = 0; j < n; j++) own += size[i * n + j] * column[j];
    row[i] = 1 / own;
  }
  for (int32_t i = 0; i < n; i++)
    for (int32_t j = 0; j < n; j++) sum[j] += size[i * n + j] * row[i];
  for (int32_t j = 0; j < n; j++) {
    residual += fabs(sum[j] * column[j] - 1);
    column[j] = 1 / sum[j];
  }
  return residual / n;
}

bool pm_quick_factors(const pm_square *a, pm_factors *out) {
  double size[PM_DENSE_MAX * PM_DENSE_MAX], row[PM_DENSE_MAX], column[PM_DENSE_MAX];
  const int32_t n = a->n;
  for (int32_t i = 0; i < n; i++) {
    column[i] = 1;
    for (int32_t j = 0; j < n; j++) {
      const double x = size[i * n + j] = size_of(a, i * n + j);
      if (x > PLAIN_RANGE || (x > 0 && x < 1 / PLAIN_RANGE)) return false;
    }
  }
  /* An empty row or column makes the residual NaN, or the factors infinite. */
  for (int32_t pass = 0; !(sinkhorn_pass(n, size, row, column) < QUICK_RESIDUAL); pass++)
    if (pass == QUICK_PASSES) return false;
  for (int32_t k = 0; k < n; k++) {
    if (!isfinite(row[k] * column[k])) return false;
    out->row[k] = pm_widen(row[k]);
    out->column[k] = pm_widen(column[k]);
  }
  tilt(n, out);
  return true;
}

pm_status pm_find_factors(pm_context *ctx, const pm_graph *g, const pm_square *a, pm_factors *out) {
  if (pm_quick_factors(a, out)) return PM_OK;
  const uint64_t mark = pm_mark(ctx);
  pm_graph sizes = *g;
  pm_scaling b;
  if (g->weight != NULL) {
    double *size;
    PM_NEW(ctx, size, g->start[g->n]);
    for (int32_t i = 0; i < g->n; i++)
      for (int32_t e = g->start[i]; e < g->start[i + 1]; e++)
        size[e] = fmin(size_of(a, i * g->n + g->column[e]), DBL_MAX);
    sizes.weight = size;
  }
  PM_TRY(pm_scale(ctx, &sizes, &b));
  if (!(b.residual < 0.4)) return PM_INACCURATE;
  for (int32_t k = 0; k < g->n; k++) {
    out->row[k] = pm_wide_exp(b.log_row[k]);
    out->column[k] = pm_wide_exp(b.log_column[k]);
  }
  tilt(g->n, out);
  pm_release(ctx, mark);
  return PM_OK;
}

/* The relative error of the rounded product, by Dekker's (1971) split into halves. */
static double rounding_of(double a, double b) {
  const double a_big = a * 0x8000001, a_high = a_big - (a_big - a), a_low = a - a_high;
  const double b_big = b * 0x8000001, b_high = b_big - (b_big - b), b_low = b - b_high;
  return ((a_high * b_high - a * b + a_high * b_low + a_low * b_high) + a_low * b_low) / (a * b);
}

pm_wide pm_apply_factors(pm_square *a, const pm_factors *f, double *lost) {
  pm_wide ratio = {1, 0};
  for (int32_t i = 0, at = 0; i < a->n; i++) {
    ratio = pm_wide_div(ratio, pm_wide_mul(f->row[i], f->column[i]));
    for (int32_t j = 0; j < a->n; j++)
      for (int32_t part = 0; part < a->parts; part++, at++) {
        const pm_wide x = pm_widen(a->entry[at]), by_row = pm_wide_mul(x, f->row[i]);
        a->entry[at] = pm_narrow(pm_wide_mul(by_row, f->column[j]));
        if (lost == NULL || x.mantissa == 0) continue;
        lost[at] = a->entry[at] * (rounding_of(x.mantissa, f->row[i].mantissa) +
                                   rounding_of(by_row.mantissa, f->column[j].mantissa));
      }
  }
  return ratio;
}
