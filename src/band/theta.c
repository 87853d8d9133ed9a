/* Completions are counted by state and by theta. Each theta has its own power of two, so even the
 * far tails keep their precision. */
#include "band/theta.h"

#include <string.h>

#include "base/wide.h"

typedef struct {
  const pm_band_table *b;
  double *count; /* [1 + theta][state]; the first row stays 0 */
  double *fresh;
  int64_t *exponent;  /* [1 + theta] */
  double *from_below; /* 2^(exponent[level - 1] - exponent[level]) */
} levels;

static void link_levels(const levels *l, int32_t level) {
  l->from_below[level] =
      ldexp(1, (int)fmax(-2000, fmin(1000, (double)(l->exponent[level - 1] - l->exponent[level]))));
}

/* One row more at one level, which must come before the level below it. Returns the level's sum. */
static double advance_level(const levels *l, int32_t level) {
  const pm_band_table *const b = l->b;
  double *const own = l->count + (int64_t)level * b->states;
  double total = 0;
  const double *const below = own - b->states;
  const int32_t *next = b->next;
  for (int32_t x = 0; x < b->unforced; x++) {
    double sum = 0;
    for (int32_t j = 0; j <= b->t; j++) sum += own[*next++];
    total += l->fresh[x] = sum;
  }
  for (int32_t x = b->unforced; x < b->states; x++)
    total += l->fresh[x] = below[*next++] * l->from_below[level];
  if (total == 0 || (total > 0x1p-64 && total < 0x1p64)) {
    memcpy(own, l->fresh, (size_t)b->states * sizeof *own);
    return total;
  }
  const int32_t shift = ilogb(total);
  for (int32_t x = 0; x < b->states; x++) own[x] = ldexp(l->fresh[x], -shift);
  l->exponent[level] += shift;
  link_levels(l, level);
  link_levels(l, level + 1);
  return total;
}

pm_status pm_band_theta(pm_context *ctx, const pm_band_table *b, int32_t n, double *log_count) {
  const int32_t highest = 1 + pm_most_theta(n, b->s, b->t);
  const uint64_t mark = pm_mark(ctx);
  levels l = {.b = b};
  PM_NEW(ctx, l.count, (highest + 1.0) * b->states);
  PM_NEW(ctx, l.fresh, b->states);
  PM_NEW(ctx, l.exponent, highest + 2.0);
  PM_NEW(ctx, l.from_below, highest + 2.0);
  l.count[b->states] = 1;
  for (int32_t row = 0, top = 1; row < n; row++) {
    const int32_t below_top = top;
    if (top < highest) {
      l.exponent[top + 1] = l.exponent[top];
      l.from_below[top + 1] = 1;
      top += advance_level(&l, top + 1) > 0;
    }
    for (int32_t level = below_top; level > 0; level--) {
      advance_level(&l, level);
      pm_tick(ctx, 10 + b->states + (double)b->unforced * b->t);
    }
    ctx->progress = pow((row + 1.0) / n, 2);
  }
  for (int32_t level = 1; level <= highest; level++) {
    const double count = l.count[(int64_t)level * b->states];
    if (!isfinite(count) || (count > 0 && count < 1e-280)) return PM_INACCURATE;
    log_count[level - 1] = log(count) + (double)l.exponent[level] * PM_LOG2;
  }
  pm_release(ctx, mark);
  return PM_OK;
}
