#include "estimate/side_bounds.h"

#include "estimate/beliefs.h"

/* The passes end at this number, or when one gains less than this for each receiver. */
static const double MOST_PASSES = 30, LEAST_GAIN = 1e-3;
/* The work of a pass for each cell of the choosers' tables. */
static const double CELL_WORK = 10;
/* A factor changes by at most this in a pass, which keeps all of them in range. */
static const double MOST_STEP = 3;

typedef struct {
  const pm_balance *b;
  pm_side choosers, receivers;
  double *factor, *load;                   /* of each receiver */
  double *odds, *left_out, *table, *wants; /* for one chooser */
} relaxation;

/* Returns the log weight of the chooser's picks, and adds their chances to the loads. */
static double pick_alone(const relaxation *r, int32_t v) {
  const pm_assignment *const a = r->b->graph;
  const int32_t *const edge = a->edge + a->first[v];
  const pm_options o = {pm_edges_at(a, v), a->takes[v], pm_scaled_empties(r->b, v), r->odds,
                        r->table};
  for (int32_t k = 0; k < o.count; k++)
    r->odds[k] = r->b->edge[edge[k]] * r->factor[pm_other_end(a, edge[k], v)];
  pm_leave_each_out(&o, r->wants, r->left_out);
  for (int32_t k = 0; k < o.count; k++)
    r->load[pm_other_end(a, edge[k], v)] += 1 / (1 + 1 / (r->odds[k] * r->left_out[k]));
  return pm_wide_log(pm_weigh_options(&o));
}

static double step_towards(double wanted, double load) {
  return fmin(fmax(wanted / load, 1 / MOST_STEP), MOST_STEP);
}

/* The bound is least where the receiver is full and its factor is under 1 / alone, or it has its
 * least load and the factor is over that, or else at 1 / alone. */
static void move_factor(const relaxation *r, int32_t v) {
  const pm_assignment *const a = r->b->graph;
  const double to_full = r->factor[v] * step_towards(a->takes[v], r->load[v]);
  const double to_least = r->factor[v] * step_towards(pm_least_load(a, v), r->load[v]);
  r->factor[v] = to_full * r->b->alone[v] <= 1 || !pm_has_least(a, v)
                     ? to_full
                     : fmax(to_least, 1 / r->b->alone[v]);
}

/* Returns the bound for the present factors, and improves them. A receiver with k partners gives
 * back alone^(places - k) / factor^k, which is greatest when it is full or has its least load. */
static double relax(pm_context *ctx, const relaxation *r) {
  const pm_assignment *const a = r->b->graph;
  double bound = r->b->log_factor;
  for (int32_t v = r->receivers.from; v < r->receivers.to; v++) {
    if (!pm_has_least(a, v)) r->factor[v] = fmin(r->factor[v], 1 / r->b->alone[v]);
    bound += pm_most_empty(a, v) * log(fmax(r->factor[v] * r->b->alone[v], 1)) -
             a->takes[v] * log(r->factor[v]);
    r->load[v] = 0;
  }
  for (int32_t v = r->choosers.from; v < r->choosers.to; v++) {
    bound += pick_alone(r, v);
    pm_tick(ctx, CELL_WORK * (double)pm_table_cells(a, v));
  }
  for (int32_t v = r->receivers.from; v < r->receivers.to; v++) move_factor(r, v);
  return bound;
}

pm_status pm_lower_to_relaxation(pm_context *ctx, const pm_balance *b, bool by_rows, double work,
                                 double *upper) {
  const pm_assignment *const a = b->graph;
  const uint64_t mark = pm_mark(ctx);
  relaxation r = {.b = b, .choosers = pm_side_of(a, by_rows), .receivers = pm_side_of(a, !by_rows)};
  const pm_cells cells = pm_count_cells(a, r.choosers);
  const double passes = fmin(MOST_PASSES, floor(work / (CELL_WORK * cells.all)));
  if (passes < 1 || cells.most > PM_MOST_CELLS) return PM_OK;
  double **const arrays[] = {&r.factor, &r.load, &r.odds, &r.left_out};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) PM_NEW(ctx, *arrays[k], a->vertices);
  PM_NEW(ctx, r.table, cells.most);
  PM_NEW(ctx, r.wants, cells.most);
  for (int32_t v = 0; v < a->vertices; v++) r.factor[v] = 1;
  double last = INFINITY;
  for (int32_t pass = 0; pass < passes; pass++) {
    const double bound = relax(ctx, &r);
    if (!isfinite(bound)) break;
    *upper = fmin(*upper, bound);
    if (last - bound < LEAST_GAIN * pm_side_size(r.receivers)) break;
    last = bound;
  }
  pm_release(ctx, mark);
  return PM_OK;
}

/* The chance that a receiver goes to another chooser is a free parameter. It is kept this far from
 * 0 and 1, where the integrals below would lose their precision. */
static const double LEAST_CHANCE = 1e-3;

/* For any options of total weight y, the log weight of the chooser's picks is at most y plus this.
 */
static double chooser_term(double places, double most_empty, double alone) {
  if (places == 1) return alone - 1;
  if (alone > 0) return most_empty * log(fmax(1, alone));
  return places * log(places) - places - lgamma(places + 1);
}

/* At time u in (0, 1), the receiver's edges are divided by 1 - u m. The result is the greater of
 * what it adds when it stays empty and when it is taken. `largest` is the weight of its heaviest
 * edge. */
static double receiver_term(double sum, double largest, double alone) {
  const double m = fmin(fmax(sum - largest, LEAST_CHANCE), 1 - LEAST_CHANCE);
  const double mean = -log1p(-m) / m;     /* of 1 / (1 - u m) */
  const double late = (mean - 1) / m;     /* of u / (1 - u m) */
  const double logs = (1 - m) * mean - 1; /* of log(1 - u m) */
  return sum * mean + fmax(log(alone), logs - (sum - largest) * late);
}

double pm_random_order_bound(pm_context *ctx, const pm_balance *b, bool by_rows) {
  const pm_assignment *const a = b->graph;
  const pm_side choosers = pm_side_of(a, by_rows), receivers = pm_side_of(a, !by_rows);
  double bound = b->log_factor;
  if (pm_count_places(a, receivers.from, receivers.to) > pm_side_size(receivers)) return INFINITY;
  for (int32_t v = choosers.from; v < choosers.to; v++)
    bound += chooser_term(a->takes[v], pm_most_empty(a, v), b->alone[v]);
  for (int32_t v = receivers.from; v < receivers.to; v++) {
    double sum = 0, largest = 0;
    for (int32_t k = a->first[v]; k < a->first[v + 1]; k++) {
      sum += b->edge[a->edge[k]];
      largest = fmax(largest, b->edge[a->edge[k]]);
    }
    bound += receiver_term(sum, largest, b->alone[v]);
    pm_tick(ctx, 50 + 5.0 * pm_edges_at(a, v));
  }
  return bound;
}
