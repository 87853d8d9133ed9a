#include "exact/assigned.h"

#include <float.h>

#include "dense/glynn.h"
#include "dense/rounded.h"
#include "dense/whole.h"
#include "exact/elimination.h"
#include "exact/margin_sums.h"
#include "graph/dyadic.h"

/* Less work than this is not worth a search for ties. */
static const double SLIGHT_WORK = 2e5;

bool pm_has_whole_weights(const pm_assignment *a) {
  for (int32_t k = a->weight == NULL ? a->edges : 0; k < a->edges + a->vertices; k++) {
    const double x = pm_narrow(k < a->edges ? pm_edge_weight(a, k) : a->alone[k - a->edges]);
    if (x != floor(x)) return false;
  }
  return !a->from_logs;
}

double pm_assignment_bits(const pm_assignment *a, int64_t *shift) {
  double bits = 0, ways[2] = {0};
  *shift = 0;
  for (int32_t v = 0; v < a->vertices; v++) {
    const int32_t edges = v < a->rows && a->weight != NULL ? pm_edges_at(a, v) : 0;
    double largest = 1;
    int32_t lowest = 0;
    for (int32_t k = -1; k < edges && !a->from_logs; k++) {
      const double x = fabs(pm_narrow(k < 0 ? a->alone[v] : a->weight[a->start[v] + k]));
      if (x > 0) largest = fmax(largest, x), lowest = pm_min(lowest, pm_lowest_bit(x));
    }
    *shift += (int64_t)a->takes[v] * lowest;
    bits += a->takes[v] * (log2(largest) - lowest);
    ways[v < a->rows] += fmin(pm_edges_at(a, v), a->takes[v] * log2(pm_edges_at(a, v) + 1.0));
  }
  return bits + fmin(ways[0], ways[1]);
}

/* With single places, and all of the smaller side to be served, rows of ones make a square whose
 * permanent counts each assignment once for each order of those rows. */
static pm_status make_square(pm_context *ctx, const pm_assignment *a, const pm_graph **out) {
  const int32_t small = pm_min(a->rows, a->vertices - a->rows), n = a->vertices - small;
  const int32_t from = small == a->rows ? 0 : a->rows, other = a->rows - from;
  pm_graph *g;
  int32_t *start, *column;
  double *weight;
  if (n < PM_DENSE_MIN || n > PM_DENSE_MAX || a->from_logs) return PM_OK;
  for (int32_t v = 0; v < a->vertices; v++)
    if (a->takes[v] != 1 || (v >= from && v < from + small && pm_is_optional(a, v))) return PM_OK;
  PM_NEW(ctx, g, 1);
  PM_NEW(ctx, start, n + 1);
  PM_NEW(ctx, column, n * n);
  PM_NEW(ctx, weight, n * n);
  for (int32_t i = 0, size = 0; i < n; start[++i] = size)
    for (int32_t j = 0; j < n; j++) {
      const int32_t e = i >= small ? -1 : from == 0 ? pm_find_edge(a, i, j) : pm_find_edge(a, j, i);
      weight[size] = e >= 0      ? pm_narrow(pm_edge_weight(a, e))
                     : i < small ? 0
                                 : pm_narrow(a->alone[other + j]);
      column[size] = j;
      size += weight[size] != 0;
    }
  *g = (pm_graph){.form = PM_SPARSE, .n = n, .start = start, .column = column, .weight = weight};
  *out = g;
  return PM_OK;
}

static int32_t added_rows(const pm_survey *s) {
  return 2 * s->square->n - s->block->graph.assignment->vertices;
}

pm_status pm_survey_assignment(pm_context *ctx, pm_survey *out) {
  const pm_assignment *const a = out->block->graph.assignment;
  const pm_demand d = out->demand;
  PM_TRY(pm_find_elimination_order(ctx, a, fmin(2e8, d.limit / 500), &out->schedule));
  pm_cost known = pm_cheapest(ctx, out, d.goal);
  if (d.coded || (known.possible && known.work < SLIGHT_WORK)) return PM_OK;
  if (d.goal == PM_FOR_COUNT) PM_TRY(make_square(ctx, a, &out->square));
  known = pm_cheapest(ctx, out, d.goal);
  return pm_find_margins(ctx, a, fmin(d.limit, known.possible ? known.work : INFINITY) / 2,
                         &out->margins);
}

static pm_cost elimination_cost(const pm_elimination_order *s, pm_goal goal, double primes) {
  const double each = goal >= PM_FOR_DRAWS ? 12 : goal == PM_FOR_DIGITS ? 3 * primes : 3;
  return (pm_cost){PM_BY_ELIMINATION, true, each * (s->shares + 20.0 * s->steps),
                   16.0 * s->widest + (goal >= PM_FOR_DRAWS ? 8 * s->shares : 0), 15.0 * s->steps};
}

static pm_cost margins_cost(const pm_margins *m, pm_goal goal, double primes) {
  double passes = goal == PM_FOR_DIGITS ? primes : goal == PM_FOR_COUNT ? 1 : 2;
  for (int32_t p = 0; goal == PM_FOR_EDGES && p < m->receivers; p++) passes += pm_starts_kind(m, p);
  const double bytes = goal == PM_FOR_EDGES ? 8.0 * m->receivers * m->states / 2 : 16 * m->states;
  return (pm_cost){
      PM_BY_MARGINS, true,
      passes * (60 * m->moves + 4.0 * m->receivers * (goal == PM_FOR_EDGES ? m->moves : m->states)),
      bytes + (goal >= PM_FOR_DRAWS ? 8 * m->moves : 0),
      m->turns * (10.0 * m->receivers + m->moves / m->states)};
}

int32_t pm_assignment_routes(const pm_survey *s, pm_goal goal, pm_cost *cost) {
  int64_t shift = 0;
  const double primes =
      goal == PM_FOR_DIGITS ? 1 + pm_assignment_bits(s->block->graph.assignment, &shift) / 61 : 1;
  int32_t count = 0;
  if (s->schedule != NULL) cost[count++] = elimination_cost(s->schedule, goal, primes);
  if (s->margins != NULL) cost[count++] = margins_cost(s->margins, goal, primes);
  return count;
}

static pm_status count_by(pm_context *ctx, const pm_survey *s, pm_route route, bool absolute,
                          pm_wide *count) {
  if (route == PM_BY_MARGINS) return pm_margins_count(ctx, s->margins, absolute, count);
  return pm_elimination_count(ctx, s->schedule, absolute, count);
}

pm_status pm_assignment_count(pm_context *ctx, const pm_survey *s, pm_route route, pm_wide *count,
                              double *error) {
  const pm_graph *const g = &s->block->graph;
  pm_wide absolute = {0, 0};
  if (route == PM_BY_DENSE) {
    PM_TRY(pm_dense_count(ctx, s->square, NULL, count, error));
    for (int32_t k = added_rows(s); k > 1; k--) *count = pm_wide_div(*count, pm_widen(k));
    return PM_OK;
  }
  PM_TRY(count_by(ctx, s, route, false, count));
  if (!pm_has_negative(g)) return PM_OK;
  PM_TRY(count_by(ctx, s, route, true, &absolute));
  *error = DBL_EPSILON * pm_edge_count(g) * exp(pm_wide_log(absolute) - pm_wide_log(*count));
  return PM_OK;
}

static pm_status square_whole(pm_context *ctx, const pm_survey *s, mpz_ptr count, int64_t *shift) {
  int64_t own = 0;
  PM_TRY(pm_dense_whole(ctx, s->square, count, &own));
  if (own > *shift) mpz_mul_2exp(count, count, (mp_bitcnt_t)(own - *shift));
  else mpz_tdiv_q_2exp(count, count, (mp_bitcnt_t)(*shift - own));
  for (int32_t k = added_rows(s); k > 1; k--) mpz_divexact_ui(count, count, (unsigned long)k);
  return PM_OK;
}

pm_status pm_assignment_whole(pm_context *ctx, const pm_survey *s, pm_route route, mpz_ptr count,
                              int64_t *shift) {
  const double bits = pm_assignment_bits(s->block->graph.assignment, shift) + 3;
  mpz_ptr modulus;
  if (route == PM_BY_DENSE) return square_whole(ctx, s, count, shift);
  PM_TRY(pm_reserve(ctx, bits));
  PM_TRY(pm_new_integers(ctx, 1, &modulus));
  mpz_set_ui(count, 0);
  mpz_set_ui(modulus, 1);
  for (pm_field f = {.p = UINT64_C(1) << 61}; (double)mpz_sizeinbase(modulus, 2) < bits;) {
    uint64_t residue = 0;
    f = pm_next_field(f.p);
    PM_TRY(route == PM_BY_MARGINS ? pm_margins_residue(ctx, s->margins, &f, &residue)
                                  : pm_elimination_residue(ctx, s->schedule, &f, &residue));
    residue = pm_mod_mul(&f, residue, pm_mod_power_of_two(&f, -*shift));
    pm_chinese_step(&f, &residue, 1, count, modulus);
  }
  pm_free(ctx, modulus);
  return PM_OK;
}
