#include "band/perron.h"

#include <math.h>
#include <string.h>

void pm_band_apply(pm_context *ctx, const pm_band_table *b, const double *from, double scale,
                   double *to) {
  const int32_t *next = b->next;
  for (int32_t x = 0; x < b->unforced; x++) {
    double sum = 0;
    for (int32_t j = 0; j <= b->t; j++) sum += from[*next++];
    to[x] = sum * scale;
  }
  for (int32_t x = b->unforced; x < b->states; x++) to[x] = from[*next++] * scale;
  pm_tick(ctx, 10 + (double)(next - b->next));
}

double pm_band_advance(pm_context *ctx, const pm_band_table *b, const double *from, double *to) {
  double growth = 0;
  for (int32_t j = 0; j < pm_band_choices(b, 0, INT64_MAX); j++) growth += from[b->next[j]];
  pm_band_apply(ctx, b, from, 1 / growth, to);
  to[0] = 1;
  return growth;
}

double pm_relative_change(const double *a, const double *b, int32_t size) {
  double most = 0;
  for (int32_t x = 0; x < size; x++) {
    const double gap = fabs(a[x] - b[x]), level = a[x] + b[x] + PM_BAND_TINY;
    if (gap > most * level) most = gap / level;
  }
  return most;
}

bool pm_settled(pm_settling *watch, double change) {
  if (watch->best == 0 || change < watch->best) *watch = (pm_settling){.best = change};
  else watch->stalled++;
  return change < 3e-16 || (change < 1e-12 && watch->stalled >= 8);
}

pm_status pm_band_completions(pm_context *ctx, const pm_band_table *b, double rows, double **vector,
                              double *log_count) {
  double *now, *then;
  pm_settling watch = {0};
  PM_NEW(ctx, now, b->states);
  PM_NEW(ctx, then, b->states);
  now[0] = 1;
  *log_count = 0;
  for (int64_t done = 1; (double)done <= rows; done++) {
    const double log_growth = log(pm_band_advance(ctx, b, now, then));
    double *const newer = then;
    then = now;
    now = newer;
    *log_count += log_growth;
    ctx->progress = fmin(1, (double)done / fmin(rows, pm_band_settling_rows(b->s, b->t)));
    if (pm_settled(&watch, pm_relative_change(now, then, b->states))) {
      if (log_growth > 0) *log_count += (rows - (double)done) * log_growth;
      break;
    }
  }
  pm_free(ctx, then);
  *vector = now;
  return PM_OK;
}

pm_status pm_band_right(pm_context *ctx, const pm_band_table *b, double **vector, double *lambda) {
  double ignored;
  PM_TRY(pm_band_completions(ctx, b, INFINITY, vector, &ignored));
  for (int32_t x = 0; x < b->states; x++) (*vector)[x] = fmax((*vector)[x], 1e-300);
  *lambda = 0;
  for (int32_t j = 0; j < pm_band_choices(b, 0, INT64_MAX); j++) *lambda += (*vector)[b->next[j]];
  return PM_OK;
}

pm_status pm_band_left(pm_context *ctx, const pm_band_table *b, double factor, double **vector) {
  double *now, *then;
  pm_settling watch = {0};
  PM_NEW(ctx, now, b->states);
  PM_NEW(ctx, then, b->states);
  now[0] = 1;
  do {
    double *const older = now;
    now = then;
    then = older;
    memset(now, 0, (size_t)b->states * sizeof *now);
    const int32_t *next = b->next;
    for (int32_t x = 0; x < b->unforced; x++) {
      const double flow = factor * then[x];
      for (int32_t j = 0; j <= b->t; j++) now[*next++] += flow;
    }
    for (int32_t x = b->unforced; x < b->states; x++) now[*next++] += then[x];
    const double scale = 1 / now[0];
    for (int32_t x = 0; x < b->states; x++) now[x] *= scale;
    pm_tick(ctx, 10 + 2 * (double)(next - b->next));
  } while (!pm_settled(&watch, pm_relative_change(now, then, b->states)));
  pm_free(ctx, then);
  *vector = now;
  return PM_OK;
}

pm_status pm_band_stationary(pm_context *ctx, const pm_band_table *b, const double *right,
                             double **share) {
  double total = 0;
  PM_TRY(pm_band_left(ctx, b, 1, share));
  for (int32_t x = 0; x < b->states; x++) total += (*share)[x] *= right[x];
  for (int32_t x = 0; x < b->states; x++) (*share)[x] /= total;
  return PM_OK;
}
