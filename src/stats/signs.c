#include "stats/signs.h"

static void draw(const void *self, pm_random *random, double *out, void *scratch,
                 pm_context *poll) {
  const pm_terms *const t = self;
  (void)scratch;
  /* Each number of a term gets the same sign, since each pass starts from the same stream. */
  for (int32_t k = 0; k < t->width; k++, pm_tick(poll, 2.0 * t->n)) {
    pm_random own = *random;
    uint64_t bits = 0;
    double sum = 0;
    for (int64_t i = 0; i < t->n; i++, bits >>= 1) {
      if (i % 64 == 0) bits = pm_next(&own);
      sum += (2 * (int32_t)(bits & 1) - 1) * t->term[i * t->width + k];
    }
    out[k] = sum;
  }
}

pm_replicator pm_random_signs(const pm_terms *t) {
  return (pm_replicator){.self = t, .draw = draw, .width = t->width};
}
