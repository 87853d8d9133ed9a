#include "stats/logrank.h"

#include "base/long_sum.h"

/* A variance under this share of the mean square is rounding. */
static const double NOISE = 1e-13;

void pm_add_logrank(const pm_stratum *s, const double *value, pm_strided matching, double *scratch,
                    pm_logrank_sums *out, pm_context *poll) {
  const double *const own = value + s->offset;
  double *const x = scratch; /* of each step */
  /* These keep their rounding error, so that an outlier leaves no trace when it goes. */
  pm_long_sum sum = {0, 0}, squares = {0, 0};
  for (int32_t i = 0; i < s->n; i++) x[pm_scanned(s, pm_own_column(s, matching, i))] = own[i];
  for (int32_t from = 0, entered = 0, events = 0; from < s->n; pm_tick(poll, 30)) {
    for (; pm_has_entered(s, entered, from); entered++) {
      const double joins = own[s->entering[entered]];
      pm_add_term(&sum, joins), pm_add_term(&squares, joins * joins);
    }
    const int32_t to = pm_end_of_tie(s, from, &events), size = entered - from;
    if (events > 0) {
      const double mean = pm_long_total(sum) / size, square = pm_long_total(squares) / size;
      const double variance = square - mean * mean;
      if (size > 1 && variance > NOISE * square) {
        for (int32_t k = from; k < from + events && events < size; k++)
          out->sum += s->side * (mean - x[k]);
        out->breslow += events * variance;
        out->variance += events * variance * (size - events) / (size - 1);
      }
    }
    for (; from < to; from++)
      pm_add_term(&sum, -x[from]), pm_add_term(&squares, -x[from] * x[from]);
  }
}
