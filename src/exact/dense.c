#include "exact/dense.h"

#include <float.h>

#include "base/random.h"
#include "exact/glynn.h"
#include "graph/scaling.h"

pm_status pm_dense_matrix(pm_context *ctx, const pm_graph *g, pm_dense *out) {
  const int32_t n = g->n;
  pm_scaling b;
  *out = (pm_dense){.n = n, .factor = {1, 0}};
  PM_NEW(ctx, out->entry, n * n);
  const uint64_t mark = pm_mark(ctx);
  PM_TRY(pm_scale(ctx, g, &b));
  if (!(b.residual < 0.5)) return PM_INACCURATE;
  /* Equal entries would make the rounding errors of many terms equal; a slight tilt parts them. */
  pm_random random = pm_stream(0, 0);
  for (int32_t j = 0; j < n; j++) b.log_column[j] -= 0.01 * pm_uniform(&random);
  for (int32_t i = 0; i < n; i++) {
    const pm_wide row = pm_wide_exp(b.log_row[i]);
    out->factor = pm_wide_div(out->factor, pm_wide_mul(row, pm_wide_exp(b.log_column[i])));
    for (int32_t j = 0; j < n; j++) {
      const double weight = pm_entry(g, i, j);
      out->entry[i * n + j] =
          pm_narrow(pm_wide_mul(pm_wide_mul(pm_widen(weight), row), pm_wide_exp(b.log_column[j])));
      out->negative = out->negative || weight < 0;
    }
  }
  pm_release(ctx, mark);
  return PM_OK;
}

pm_status pm_dense_count(pm_context *ctx, const pm_graph *g, pm_wide *count, double *error) {
  const uint64_t mark = pm_mark(ctx);
  const int32_t n = g->n;
  pm_dense a;
  pm_glynn glynn;
  pm_terms terms;
  PM_TRY(pm_dense_matrix(ctx, g, &a));
  /* On this grid every column sum is exact, and only the products round. */
  for (int32_t k = 0; k < n * n; k++) a.entry[k] = round(a.entry[k] / DBL_EPSILON) * DBL_EPSILON;
  PM_TRY(pm_glynn_tables(ctx, a.entry, n, &glynn));
  PM_TRY(pm_glynn_sum(ctx, &glynn, &terms));
  const double sum = terms.sum + terms.rest;
  /* The products' errors add up like a random walk. With negative entries the move to the grid
   * can matter as much, and it does not average out. */
  *error = DBL_EPSILON * (a.negative ? 4.0 * n * terms.absolute : 4 * sqrt(n * terms.squares)) /
           fabs(sum);
  if (!(*error < INFINITY)) *error = INFINITY;
  *count = pm_wide_mul(pm_widen(ldexp(sum, 1 - n)), a.factor);
  pm_release(ctx, mark);
  return PM_OK;
}
