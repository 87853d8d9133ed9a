#include "estimate/bounds.h"

#include <math.h>
#include <stdlib.h>

#include "graph/matching.h"

/* Smaller entries of B are not worth sorting. */
static const double SLIGHT = 1e-6;
/* Nor are any, once the bounds are this close for each row. */
static const double CLOSE = 0.1;

static double log_factorial(double k) { return lgamma(k + 1); }

/* Bregman (1973), without weights: the product of d!^(1 / d) over the rows' degrees. */
static double bregman(pm_context *ctx, const pm_graph *g) {
  double sum = 0;
  for (int32_t i = 0, from = 0; i < g->n; from = i) {
    const int32_t degree = pm_degree(g, from);
    while (i < g->n && pm_degree(g, i) == degree) i++;
    sum += (i - from) * log_factorial(degree) / degree;
    pm_tick(ctx, 30.0 + i - from);
  }
  return sum;
}

static int by_falling(const void *a, const void *b) {
  return (*(const double *)a < *(const double *)b) - (*(const double *)a > *(const double *)b);
}

/* Soules (2003): a row's k-th largest entry counts k!^(1 / k) - (k - 1)!^(1 / (k - 1)) times. That
 * falls with k, so counting all slight entries as the first of them does errs upwards. */
static pm_status soules(pm_context *ctx, const pm_scaling *b, double *out) {
  const pm_graph *const g = &b->graph;
  double *root, *large;
  PM_NEW(ctx, root, g->n + 2.0);
  PM_NEW(ctx, large, g->n + 1.0);
  *out = pm_log_unscaling(b);
  for (int32_t i = 0, roots = 0; i < g->n; i++) {
    int32_t count = 0;
    double slight = 0, sum = 0;
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++)
      if (b->entry[e] > SLIGHT) large[count++] = b->entry[e];
      else slight += b->entry[e];
    qsort(large, (size_t)count, sizeof *large, by_falling);
    large[count++] = slight;
    for (; roots < count; roots++) root[roots + 1] = exp(log_factorial(roots + 1) / (roots + 1));
    for (int32_t k = 0; k < count; k++) sum += large[k] * (root[k + 1] - root[k]);
    *out += log(sum);
    pm_tick(ctx, 50.0 * count + pm_degree(g, i));
  }
  return PM_OK;
}

/* Schrijver (1998), in Gurvits' form: for a doubly stochastic D, log per(D) is at least the sum of
 * (1 - D) log(1 - D). Each row of D lacks at most `gap` of B's, which costs at most `gap` times
 * -log(1 - x) at the row's largest entry x, and never more than gap (2 - log(gap)). */
static double bethe(pm_context *ctx, const pm_scaling *b, double gap) {
  const pm_graph *const g = &b->graph;
  double sum = 0;
  for (int32_t i = 0; i < g->n; i++) {
    double least = 1;
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++) {
      const double rest = fmax(1 - b->entry[e], 1e-300);
      sum += b->entry[e] < SLIGHT ? -b->entry[e] : rest * log(rest);
      least = fmin(least, rest);
    }
    sum -= gap * fmin(-log(least), 2 - log(gap));
    pm_tick(ctx, 10.0 * pm_degree(g, i));
  }
  return sum;
}

/* By Hall's theorem, B is at least 1 - gap times some doubly stochastic matrix, where gap is half
 * its residual (Linial, Samorodnitsky and Wigderson 2000). The first bound is van der Waerden's. */
static double lower_by_scaling(pm_context *ctx, const pm_scaling *b) {
  const double n = b->graph.n, gap = b->residual / 2 + 1e-15 * n;
  if (!(gap < 1)) return -INFINITY;
  double log_bound = log_factorial(n) - n * log(n);
  if (b->entry != NULL) log_bound = fmax(log_bound, bethe(ctx, b, gap));
  return log_bound + n * log1p(-gap) + pm_log_unscaling(b);
}

/* A band holds full squares along its diagonal. Any other graph holds one matching. */
static pm_status lower_by_example(pm_context *ctx, const pm_graph *g, double *out) {
  pm_matching m;
  *out = 0;
  if (g->form == PM_BAND) {
    const int32_t side = pm_min(pm_min(g->s, g->t), g->n - 1) + 1, squares = g->n / side;
    *out = squares * log_factorial(side) + log_factorial(g->n % side);
  } else if (g->weight != NULL) {
    PM_TRY(pm_match(ctx, g, &m));
    for (int32_t i = 0; i < g->n; i++) *out += log(pm_entry(g, i, m.column_of[i]));
  }
  return PM_OK;
}

pm_status pm_bound_permanent(pm_context *ctx, const pm_graph *g, const pm_scaling *b,
                             pm_bounds *out) {
  const uint64_t mark = pm_mark(ctx);
  pm_bounds found = {b == NULL ? -INFINITY : lower_by_scaling(ctx, b), INFINITY};
  double example = 0;
  PM_TRY(lower_by_example(ctx, g, &example));
  found.lower = fmax(found.lower, example);
  *out = (pm_bounds){found.lower, g->weight == NULL ? bregman(ctx, g) : INFINITY};
  if (b != NULL && b->entry != NULL && out->upper - out->lower > CLOSE * g->n)
    PM_TRY(soules(ctx, b, &found.upper));
  out->upper = fmin(out->upper, found.upper);
  pm_release(ctx, mark);
  return PM_OK;
}
