/* Sparse iteration with a band's transition matrix M. */
#ifndef PM_BAND_PERRON_H
#define PM_BAND_PERRON_H

#include "band/table.h"

/* Entries of a vector below this are beyond the iteration's notice. */
#define PM_BAND_TINY 1e-280

/* to = M from, times `scale`. */
void pm_band_apply(pm_context *ctx, const pm_band_table *b, const double *from, double scale,
                   double *to);

/* One row more to go: to = M from, scaled to 1 at the start. Returns the factor taken out. */
double pm_band_advance(pm_context *ctx, const pm_band_table *b, const double *from, double *to);

/* Tells when an iteration has reached rounding level. */
typedef struct {
  double best;
  int32_t stalled;
} pm_settling;

double pm_relative_change(const double *a, const double *b, int32_t size);
bool pm_settled(pm_settling *watch, double change);

/* The right Perron vector, 1 at the start and positive everywhere, and the Perron root. */
pm_status pm_band_right(pm_context *ctx, const pm_band_table *b, double **vector, double *lambda);
/* The left Perron vector, 1 at the start, of M with its unforced rows times `factor`. */
pm_status pm_band_left(pm_context *ctx, const pm_band_table *b, double factor, double **vector);
/* The share of a long uniform matching's rows that is spent in each state. */
pm_status pm_band_stationary(pm_context *ctx, const pm_band_table *b, const double *right,
                             double **share);

/* The completions from each state with `rows` rows left, relative to the start's, whose log is
 * *log_count. Past the point where they settle, more rows cost nothing. */
pm_status pm_band_completions(pm_context *ctx, const pm_band_table *b, double rows, double **vector,
                              double *log_count);

/* About how many rows that takes. */
static inline double pm_band_settling_rows(int32_t s, int32_t t) {
  return 40 + 12.0 * pm_min(s, t) + 3.0 * pm_min(pm_max(s, t), 800);
}

#endif
