#include "base/conjugate.h"

#include <string.h>

static double dot(const double *a, const double *b, int32_t n) {
  double sum = 0;
  for (int32_t k = 0; k < n; k++) sum += a[k] * b[k];
  return sum;
}

static const double *preconditioned(const pm_linear_system *s, const double *residual) {
  if (s->precondition == NULL) return residual;
  s->precondition(s->self, residual, s->image);
  return s->image;
}

double pm_solve_roughly(pm_context *ctx, const pm_linear_system *s, double limit, double *residual,
                        double *x) {
  const int32_t n = s->n;
  memset(x, 0, (size_t)n * sizeof *x);
  memcpy(s->direction, preconditioned(s, residual), (size_t)n * sizeof *x);
  double size = dot(residual, s->direction, n), spent = 0;
  const double goal = 1e-4 * size;
  for (int32_t k = 0; k < n + 20 && size > goal && spent < limit; k++) {
    s->multiply(s->self, s->direction, s->image);
    const double curvature = dot(s->direction, s->image, n), length = size / curvature,
                 older = size;
    if (!(curvature > 0)) break;
    for (int32_t j = 0; j < n; j++) {
      x[j] += length * s->direction[j];
      residual[j] -= length * s->image[j];
    }
    const double *const guess = preconditioned(s, residual);
    size = dot(residual, guess, n);
    for (int32_t j = 0; j < n; j++) s->direction[j] = guess[j] + size / older * s->direction[j];
    spent += s->work;
    pm_tick(ctx, s->work);
  }
  return spent;
}
