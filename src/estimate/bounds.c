#include "estimate/bounds.h"

#include <math.h>
#include <stdlib.h>

/* Smaller entries of B are not worth sorting. */
static const double SLIGHT = 1e-6;
/* Nor are any, once the bounds are this close for each row. */
static const double CLOSE = 0.1;
/* With a smaller residual, the scaling's lower bound is hard to beat. */
static const double SETTLED = 0.02;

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

static void sort_falling(double *x, int32_t count) {
  if (count > 8) qsort(x, (size_t)count, sizeof *x, by_falling);
  for (int32_t k = 1; k < count; k++)
    for (int32_t at = k; at > 0 && x[at - 1] < x[at]; at--) {
      const double larger = x[at];
      x[at] = x[at - 1], x[at - 1] = larger;
    }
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
    sort_falling(large, count);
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

/* The side of a square; and the columns after which one in this many must have joined a square, for
 * the search to go on. */
enum { MOST_SQUARE = 16, TRIAL_COLUMNS = 20000, RARE = 100 };

/* Takes column j and its row into a square of `size` columns if all their cells are edges, and
 * lowers the `least` weight of each of its rows to suit. */
static bool widen_square(const pm_graph *g, const int32_t *row_of, int32_t j, int32_t size,
                         int32_t *square, double *least) {
  for (int32_t k = 0; k < size; k++)
    if (pm_find(g, row_of[j], square[k]) < 0) return false;
  const double alone = pm_entry(g, row_of[j], j);
  double down[MOST_SQUARE], across = alone, gain = size + 1;
  for (int32_t k = 0; k < size; k++) {
    across = fmin(across, pm_entry(g, row_of[j], square[k]));
    down[k] = fmin(least[k], pm_entry(g, row_of[square[k]], j));
    gain *= down[k] / least[k];
  }
  if (!(gain * across > alone)) return false;
  for (int32_t k = 0; k < size; k++) least[k] = down[k];
  square[size] = j, least[size] = across;
  return true;
}

/* Full squares along the diagonal of a band, or along one perfect matching of any other graph. */
static pm_status lower_by_squares(pm_context *ctx, const pm_block *block, double *out) {
  const pm_graph g = pm_band_of(block);
  const int32_t *row_of;
  bool *taken;
  *out = 0;
  if (g.form == PM_BAND) {
    const int32_t side = pm_min(pm_min(g.s, g.t), g.n - 1) + 1, squares = g.n / side;
    *out = squares * log_factorial(side) + log_factorial(g.n % side);
    return PM_OK;
  }
  PM_TRY(pm_block_matching(ctx, block, &row_of));
  PM_NEW(ctx, taken, g.n);
  for (int32_t first = 0, joined = 0; first < g.n; first++) {
    const bool searching = first < TRIAL_COLUMNS || joined > first / RARE;
    if (taken[first] || (!searching && g.weight == NULL)) continue;
    const int32_t i = row_of[first], from = pm_find(&g, i, first) + 1;
    const int32_t to = searching ? pm_min(pm_degree(&g, i), from + 2 * MOST_SQUARE) : from;
    int32_t square[MOST_SQUARE] = {first}, size = 1;
    double least[MOST_SQUARE] = {pm_entry(&g, i, first)};
    for (int32_t k = from; k < to && size < MOST_SQUARE; k++) {
      const int32_t j = pm_column(&g, i, k);
      if (!taken[j] && widen_square(&g, row_of, j, size, square, least)) taken[j] = true, size++;
    }
    for (int32_t k = 0; k < size; k++) *out += log(k + 1) + log(least[k]);
    joined += size - 1;
    pm_tick(ctx, 30.0 * (1 + to - from) * size);
  }
  return PM_OK;
}

pm_status pm_bound_permanent(pm_context *ctx, const pm_block *block, const pm_scaling *b,
                             pm_bounds *out) {
  const pm_graph whole = pm_band_of(block), *const g = &whole;
  const uint64_t mark = pm_mark(ctx);
  pm_bounds found = {b == NULL ? -INFINITY : lower_by_scaling(ctx, b), INFINITY};
  double squares = -INFINITY;
  const bool settled = b != NULL && b->residual < SETTLED && g->weight == NULL;
  if (g->form == PM_BAND || (!settled && g->form != PM_EXCLUSION))
    PM_TRY(lower_by_squares(ctx, block, &squares));
  found.lower = fmax(fmax(found.lower, squares), g->weight == NULL ? 0 : -INFINITY);
  *out = (pm_bounds){found.lower, g->weight == NULL ? bregman(ctx, g) : INFINITY};
  if (b != NULL && b->entry != NULL && out->upper - out->lower > CLOSE * g->n)
    PM_TRY(soules(ctx, b, &found.upper));
  out->upper = fmin(out->upper, found.upper);
  pm_release(ctx, mark);
  return PM_OK;
}
