#include "estimate/bethe_bound.h"

#include "graph/fractional.h"

/* A vertex's options whose shares x are neither 0 nor 1: their number, the places that are left for
 * them, and the sums of -x log(x) and of -(1 - x) log(1 - x). */
typedef struct {
  double count, places, taken, passed;
} options;

static double x_log_x(double x) { return x > 0 ? x * log(x) : 0; }

static double log_choose(double n, double k) {
  return lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1);
}

static options add_options(options o, double share, double count) {
  if (share == 1) o.places -= count;
  if (share == 0 || share == 1) return o;
  return (options){o.count + count, o.places, o.taken - count * x_log_x(share),
                   o.passed - count * x_log_x(1 - share)};
}

/* The best of three lower bounds on log cap(e_t), with t = o.places. The first is exact for one
 * place, the second for one option too many, and the third for equal shares. */
static double least_entropy(options o) {
  const double log_binomial = log_choose(o.count, o.places) + x_log_x(o.places) +
                              x_log_x(o.count - o.places) - x_log_x(o.count);
  return fmax(fmax(o.taken, o.passed), o.taken + o.passed + log_binomial);
}

/* With n dummy options of weight `tilt`, k empty places would weigh choose(n, k) tilt^k too much.
 * The tilt makes that greatest at the whole numbers next to `empty`, and the greatest is divided
 * out. */
static double with_dummies(options o, double empty, double n) {
  const double k = fmin(floor(empty), n - 1), log_tilt = log((k + 1) / (n - k));
  return least_entropy(add_options(o, empty / n, n)) + (empty - k) * log_tilt - log_choose(n, k);
}

/* A lower bound on log cap(p). */
static double vertex_term(const pm_assignment *a, int32_t v, options o, double empty) {
  if (empty == 0) return least_entropy(o);
  const double log_alone = empty * pm_wide_log(a->alone[v]);
  const double most_empty = pm_most_empty(a, v);
  /* If it may have any set of its options, the polynomial is a product. */
  if (o.count <= o.places && o.places <= most_empty) return log_alone + o.taken + o.passed;
  double best = with_dummies(o, empty, ceil(empty));
  if (o.places > 1)
    best = fmax(best, with_dummies(o, empty, fmin(ceil(2 * empty), pm_empty_limit(a, v))));
  return log_alone + best;
}

pm_status pm_raise_to_bethe(pm_context *ctx, const pm_assignment *a, const double *chance,
                            double work, double *lower) {
  const uint64_t mark = pm_mark(ctx);
  pm_fractional x;
  long double sum = 0;
  PM_TRY(pm_make_fractional(ctx, a, chance, work, &x));
  for (int32_t v = 0; x.feasible && v < a->vertices; v++) {
    options o = {.places = a->takes[v]};
    double log_weight = 0;
    for (int32_t k = a->first[v]; k < a->first[v + 1]; k++, pm_tick(ctx, 25)) {
      const double share = (double)x.share[a->edge[k]] / PM_WHOLE;
      o = add_options(o, share, 1);
      if (v < a->rows && share > 0)
        log_weight += share * pm_wide_log(pm_edge_weight(a, a->edge[k]));
    }
    sum += vertex_term(a, v, o, (double)(a->takes[v] * PM_WHOLE - x.load[v]) / PM_WHOLE);
    if (v < a->rows) sum += log_weight - o.taken - o.passed;
    pm_tick(ctx, 200);
  }
  if (x.feasible) *lower = fmax(*lower, (double)sum);
  pm_release(ctx, mark);
  return PM_OK;
}
