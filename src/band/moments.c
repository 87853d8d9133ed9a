/* A recursion on the rows left, for the completions from each state. Every quantity is held
 * relative to the start's, whose increments are summed apart; so nothing grows with n. */
#include "band/moments.h"

#include <math.h>

#include "band/perron.h"
#include "band/samplers.h"

enum { THETA, LOG_RHO, KINDS };

typedef struct {
  double count, rho;              /* completions, and their mean rho, over the start's */
  double guide;                   /* the sampler moves to a state in proportion to this */
  double ratio;                   /* count / guide */
  double mean[KINDS], var[KINDS]; /* less the start's; mean[LOG_RHO] includes log(ratio) */
} ahead;

/* State x with one row more. A move's own rho is its state's ratio over the mean ratio. */
static ahead one_row_more(const pm_band_table *b, const ahead *now, int32_t x, int64_t rows) {
  const int32_t *const next = b->next + pm_band_first_move(b, x);
  const int32_t choices = pm_band_choices(b, x, rows);
  ahead out = {.guide = now[x].guide};
  double guides = 0;
  for (int32_t j = 0; j < choices; j++) {
    out.count += now[next[j]].count;
    guides += now[next[j]].guide;
  }
  if (out.count < 1e-300) return (ahead){.guide = out.guide};
  const double scale = 1 / out.count, mean_ratio = out.count / guides;
  for (int32_t j = 0; j < choices; j++) {
    const ahead *const y = now + next[j];
    out.rho += y->count * scale * (y->ratio / mean_ratio) * y->rho;
    for (int32_t k = 0; k < KINDS; k++) out.mean[k] += y->count * scale * y->mean[k];
  }
  for (int32_t j = 0; j < choices; j++) {
    const ahead *const y = now + next[j];
    for (int32_t k = 0; k < KINDS; k++)
      out.var[k] +=
          y->count * scale * (y->var[k] + (y->mean[k] - out.mean[k]) * (y->mean[k] - out.mean[k]));
  }
  out.mean[THETA] += x >= b->unforced;
  out.mean[LOG_RHO] -= log(mean_ratio);
  return out;
}

static double gap(double a, double b) { return fabs(a - b) / (1 + fabs(a)); }

/* Fills `then` from `now`. Returns the largest change, and the start's increments in `step`. */
static double advance(pm_context *ctx, const pm_band_table *b, const ahead *now, ahead *then,
                      int64_t rows, ahead *step) {
  double change = 0;
  *step = one_row_more(b, now, 0, rows);
  for (int32_t x = 0; x < b->states; x++) {
    ahead own = one_row_more(b, now, x, rows);
    own.count /= step->count;
    own.rho /= step->rho;
    own.ratio = own.count / own.guide;
    for (int32_t k = 0; k < KINDS && own.count > 0; k++) {
      own.mean[k] += (k == LOG_RHO ? log(own.ratio) : 0) - step->mean[k];
      own.var[k] -= step->var[k];
    }
    then[x] = own;
    pm_tick(ctx, 40 + 5.0 * pm_band_choices(b, x, rows));
    if (own.count < 1e-200) continue;
    double most = fabs(own.count - now[x].count) / own.count + gap(own.rho, now[x].rho);
    for (int32_t k = 0; k < KINDS; k++)
      most += gap(own.mean[k], now[x].mean[k]) + gap(own.var[k], now[x].var[k]);
    if (most > change) change = most;
  }
  return change;
}

static void add_rows(pm_moments *m, const ahead *step, double rows, bool with_rho) {
  m->log_count += rows * log(step->count);
  m->theta_mean += rows * step->mean[THETA];
  m->theta_var += rows * step->var[THETA];
  if (!with_rho) return;
  m->log_rho_mean += rows * step->mean[LOG_RHO];
  m->log_rho_var += rows * step->var[LOG_RHO];
  m->log_rho += rows * log(step->rho);
}

static pm_status recurse(pm_context *ctx, const pm_band_table *b, int32_t n, bool perron,
                         pm_moments *out) {
  const double usual = pm_band_settling_rows(b->s, b->t),
               least = fmin(2.0 * b->s + 2.0 * b->t, usual);
  ahead *now, *then, step;
  double *v = NULL, lambda;
  pm_settling watch = {0};
  if (perron) PM_TRY(pm_band_right(ctx, b, &v, &lambda));
  PM_NEW(ctx, now, b->states);
  PM_NEW(ctx, then, b->states);
  now[0] = (ahead){.count = 1, .rho = 1, .ratio = 1};
  for (int32_t x = 0; x < b->states; x++) now[x].guide = v == NULL ? 1 : v[x];
  for (int32_t rows = 1; rows <= n; rows++) {
    const double change = advance(ctx, b, now, then, rows, &step);
    ahead *const newer = then;
    then = now;
    now = newer;
    add_rows(out, &step, 1, true);
    ctx->progress = fmin(1, rows / fmin(n, usual));
    if (rows < least || !(pm_settled(&watch, change / 16) || rows > 10 * usual)) continue;
    if (change > 1e-9) return PM_INACCURATE;
    /* Far from the end the Perron kernel is the uniform law's own, and adds nothing to rho. */
    add_rows(out, &step, n - rows, !perron);
    break;
  }
  return PM_OK;
}

pm_status pm_band_moments(pm_context *ctx, const pm_graph *band, bool perron, pm_moments *out) {
  const uint64_t mark = pm_mark(ctx);
  pm_band_table table;
  *out = (pm_moments){0};
  if (band->n == 0) return PM_OK;
  const pm_graph g = perron ? pm_band_for_perron(band) : pm_band_trim(band);
  PM_TRY(pm_band_build(ctx, g.s, g.t, false, &table));
  PM_TRY(recurse(ctx, &table, g.n, perron, out));
  if (band->s >= band->n) out->theta_mean = out->theta_var = 0;
  double *const never_negative[] = {&out->theta_var, &out->log_rho_mean, &out->log_rho_var,
                                    &out->log_rho};
  for (size_t k = 0; k < sizeof never_negative / sizeof *never_negative; k++)
    *never_negative[k] = fmax(0, *never_negative[k]);
  pm_release(ctx, mark);
  return PM_OK;
}
