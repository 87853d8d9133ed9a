#include "band/genfun.h"

#include <string.h>

static void closed_walks(const void *self, const pm_field *field, uint64_t y, int32_t terms,
                         uint64_t *series, uint64_t *scratch, pm_context *poll) {
  const pm_band_table b = *(const pm_band_table *)self;
  const pm_field f = *field;
  uint64_t *now = scratch, *then = scratch + b.states;
  memset(now, 0, (size_t)b.states * sizeof *now);
  now[0] = f.one;
  for (int32_t k = 0; k < terms; k++) {
    const int32_t *next = b.next;
    series[k] = now[0];
    for (int32_t x = 0; x < b.unforced; x++) {
      uint64_t sum = now[*next++];
      for (int32_t j = 0; j < b.t; j++) sum = pm_mod_add(&f, sum, now[*next++]);
      then[x] = sum;
    }
    for (int32_t x = b.unforced; x < b.states; x++) then[x] = pm_mod_mul(&f, y, now[*next++]);
    uint64_t *const newer = then;
    then = now;
    now = newer;
    pm_tick(poll, (double)(next - b.next));
  }
}

pm_status pm_band_genfun(pm_context *ctx, const pm_band_table *b, bool bivariate,
                         pm_rational *out) {
  /* By Cramer's rule the degree in y is at most the number of rows of M that hold it. */
  const pm_series series = {.self = b,
                            .fill = closed_walks,
                            .scratch = INT64_C(2) * b->states,
                            .order = b->states,
                            .y_degree = bivariate ? b->states - b->unforced : 0};
  return pm_find_rational(ctx, &series, out);
}
