#include "band/asymptotics.h"

#include <math.h>

#include "band/perron.h"

/* The variance per row of theta: under the Perron chain, the variance of "forced" plus twice its
 * covariances at all lags. `lagged` is v times the chain's k-step mean of the centred indicator. */
static pm_status theta_variance(pm_context *ctx, const pm_band_table *b, const double *v,
                                const double *share, pm_rates *r) {
  double *lagged, *next, *left;
  PM_NEW(ctx, lagged, b->states);
  PM_NEW(ctx, next, b->states);
  PM_NEW(ctx, left, b->states);
  for (int32_t x = 0; x < b->states; x++) {
    lagged[x] = v[x] * ((x >= b->unforced) - r->theta_mean);
    left[x] = share[x] / v[x];
  }
  const double variance = r->theta_var = r->theta_mean * (1 - r->theta_mean);
  for (double size = variance; size > 1e-15 * variance && size > PM_BAND_TINY;) {
    double drift = 0; /* 0 but for rounding, which would not die away */
    pm_band_apply(ctx, b, lagged, 1 / r->lambda, next);
    for (int32_t x = 0; x < b->states; x++) drift += left[x] * next[x];
    size = 0;
    for (int32_t x = 0; x < b->states; x++) {
      lagged[x] = next[x] - drift * v[x];
      size += left[x] * fabs(lagged[x]);
    }
    double covariance = 0;
    for (int32_t x = b->unforced; x < b->states; x++) covariance += left[x] * lagged[x];
    r->theta_var += 2 * covariance;
  }
  return PM_OK;
}

/* q log q - q + 1, which is never negative. */
static double divergence(double q) {
  const double d = q - 1;
  if (fabs(d) < 1e-3) return d * d * (1.0 / 2 - d * (1.0 / 6 - d * (1.0 / 12 - d / 20)));
  return (q > 0 ? q * log(q) : 0) - d;
}

/* log_rho_mean = (1 - theta_mean) log(t + 1) - log(lambda), and variance_rate = log(lambda2 /
 * lambda^2). Both differences cancel when s is large, so each is summed instead from the distances,
 * state by state, of the Perron kernel from even choice. `tilted` is lambda2's left vector. */
static void distances(pm_context *ctx, const pm_band_table *b, const double *v, const double *share,
                      const double *tilted, pm_rates *r) {
  const double choices = b->t + 1.0;
  double excess = 0, total = 0;
  for (int32_t x = 0; x < b->states; x++) {
    const int32_t *const next = b->next + pm_band_first_move(b, x);
    const double weight = tilted[x] * v[x] * v[x];
    double sum = 0, entropy = 0, chi_squared = 0;
    total += weight;
    if (x >= b->unforced) continue;
    for (int32_t j = 0; j <= b->t; j++) sum += v[next[j]];
    for (int32_t j = 0; j <= b->t; j++) {
      const double q = choices * v[next[j]] / sum;
      entropy += divergence(q);
      chi_squared += (q - 1) * (q - 1);
    }
    r->log_rho_mean += share[x] * entropy / choices;
    excess += weight * chi_squared / choices;
    pm_tick(ctx, 15 * choices);
  }
  r->variance_rate = log1p(excess / total);
}

pm_status pm_band_rates(pm_context *ctx, const pm_band_table *b, pm_rates *out) {
  const uint64_t mark = pm_mark(ctx);
  double *v, *share, *tilted;
  *out = (pm_rates){0};
  PM_TRY(pm_band_right(ctx, b, &v, &out->lambda));
  PM_TRY(pm_band_stationary(ctx, b, v, &share));
  for (int32_t x = b->unforced; x < b->states; x++) out->theta_mean += share[x];
  PM_TRY(pm_band_left(ctx, b, b->t + 1.0, &tilted));
  distances(ctx, b, v, share, tilted, out);
  PM_TRY(theta_variance(ctx, b, v, share, out));
  out->log_rho_var = out->theta_var * pow(log(b->t + 1.0), 2);
  pm_release(ctx, mark);
  return PM_OK;
}
