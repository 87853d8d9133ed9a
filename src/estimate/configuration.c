#include "estimate/configuration.h"

#include <string.h>

/* The search for the best upper bound ends when it has the log of the rows' factor this closely. */
static const double FACTOR_TOLERANCE = 2e-3;
/* No best log factor is further than this from the logs of the weights alone. */
static const double FACTOR_REACH = 50;

typedef struct {
  const pm_table *table;
  int32_t *stubs; /* the column of each */
  bool one_try, barred;
} model;

/* Shuffles the stubs into the rows' places, up to the first defect. `seen` has the last `*visit`
 * in which a row took each column. */
static bool try_once(const model *m, int32_t *stub, int64_t *seen, int64_t *visit,
                     pm_random *stream, pm_context *poll) {
  const pm_table *const t = m->table;
  const int32_t rows = t->sides.rows, count = pm_slot_count(t);
  pm_random random = *stream;
  bool simple = true;
  for (int32_t i = 0; i < rows && simple; i++) {
    const int64_t now = ++*visit;
    for (int32_t s = t->slot[i]; s < t->slot[i + 1] && simple; s++) {
      const int32_t other = s + pm_below(&random, count - s), column = stub[other];
      stub[other] = stub[s];
      stub[s] = column;
      simple = seen[column] != now && !(m->barred && pm_is_barred(t, i, rows + column));
      seen[column] = now;
    }
    pm_tick(poll, 5.0 * t->sides.takes[i]);
  }
  *stream = random;
  return simple;
}

static void draw(const void *self, const pm_batch *batch) {
  const model *const m = self;
  const pm_table *const t = m->table;
  const size_t columns = (size_t)(t->sides.vertices - t->sides.rows);
  int64_t *const seen = batch->scratch, visit = 0;
  int32_t *const stub = (int32_t *)(seen + columns);
  memset(seen, 0, columns * sizeof *seen);
  for (int32_t lane = 0; lane < batch->count; lane++) {
    bool passed = false;
    memcpy(stub, m->stubs, (size_t)pm_slot_count(t) * sizeof *stub);
    do passed = try_once(m, stub, seen, &visit, batch->random + lane, batch->poll);
    while (!passed && !m->one_try);
    if (!passed) batch->log_weight[lane] = -INFINITY;
    for (int32_t i = 0; passed && batch->matching != NULL && i < t->sides.rows; i++)
      for (int32_t k = 0; k < t->sides.takes[i]; k++)
        pm_place(batch, lane, t->sides.place[i] + k, stub[t->slot[i] + k]);
  }
}

pm_status pm_configuration_sampler(pm_context *ctx, const pm_table *t, bool one_try,
                                   double log_acceptance, pm_sampler *out) {
  const pm_assignment *const a = &t->sides;
  const double count = pm_slot_count(t), columns = a->vertices - a->rows;
  model *m;
  PM_NEW(ctx, m, 1);
  *m = (model){.table = t, .one_try = one_try, .barred = pm_has_bars(t)};
  PM_NEW(ctx, m->stubs, count);
  for (int32_t v = a->rows, s = 0; v < a->vertices; v++, pm_tick(ctx, 10))
    for (int32_t k = 0; k < a->takes[v]; k++) m->stubs[s++] = v - a->rows;
  /* A try ends at its first defect, and they come at a steady rate. */
  const double try_work = 50 + (m->barred ? 10 : 6) * count / fmax(1, -log_acceptance);
  *out = (pm_sampler){.self = m,
                      .draw = draw,
                      .log_factor = one_try ? pm_log_configurations(t) : 0,
                      .log_acceptance = log_acceptance,
                      .work = 2 * count + try_work * (one_try ? 1 : exp(-log_acceptance)),
                      .scratch = (size_t)(columns * sizeof(int64_t) + count * sizeof(int32_t)),
                      .unweighted = !one_try,
                      .lanes = 1};
  return PM_OK;
}

static double log_configurations(const pm_assignment *a, const int32_t *load) {
  double pairs = 0, sum = 0;
  for (int32_t i = 0; i < a->rows; i++) pairs += load[i];
  for (int32_t v = 0; v < a->vertices; v++) sum += lgamma(load[v] + 1.0);
  return lgamma(pairs + 1) - sum;
}

double pm_log_configurations(const pm_table *t) {
  return log_configurations(&t->sides, t->sides.takes);
}

/* Sums over the vertices of one side, each with `load` stubs. */
typedef struct {
  double stubs;
  double doubles, squares; /* of load (load - 1), and of load (load - 1)^2 */
  double barred;           /* of load times the stubs that the vertex is barred from */
  double most_barred;      /* the most of those stubs */
  int32_t most;            /* load */
} stub_sums;

static pm_status sum_stubs(pm_context *ctx, const pm_table *t, const int32_t *load, bool rows,
                           stub_sums *out) {
  const pm_side own = pm_side_of(&t->sides, rows), other = pm_side_of(&t->sides, !rows);
  double *in_group;
  PM_NEW(ctx, in_group, t->groups + 1.0);
  *out = (stub_sums){0};
  for (int32_t v = other.from; v < other.to; v++)
    if (t->group[v] != 0) in_group[t->group[v]] += load[v];
  for (int32_t v = own.from; v < own.to; v++) {
    const double stubs = load[v];
    double barred = in_group[t->group[v]];
    for (int32_t e = t->first[v]; e < t->first[v + 1]; e++) barred += load[t->barred[e]];
    out->stubs += stubs;
    out->doubles += stubs * (stubs - 1);
    out->squares += stubs * (stubs - 1) * (stubs - 1);
    out->barred += stubs * barred;
    if (stubs > 0) out->most_barred = fmax(out->most_barred, barred);
    out->most = pm_max(out->most, load[v]);
    pm_tick(ctx, 10 + 3.0 * pm_listed_bars(t, v));
  }
  pm_free(ctx, in_group);
  return PM_OK;
}

pm_status pm_mean_defects(pm_context *ctx, const pm_table *t, double *out) {
  stub_sums rows, columns;
  PM_TRY(sum_stubs(ctx, t, t->sides.takes, true, &rows));
  PM_TRY(sum_stubs(ctx, t, t->sides.takes, false, &columns));
  *out = (rows.doubles * columns.doubles / rows.stubs / 2 + rows.barred) / rows.stubs;
  return PM_OK;
}

/* Adds to `sum` the `count` largest loads of a side, none of which is over `most`. */
static pm_status add_largest(pm_context *ctx, const int32_t *load, pm_side side, int32_t most,
                             int32_t count, double *sum) {
  int32_t *having;
  PM_NEW(ctx, having, most + 1.0);
  for (int32_t v = side.from; v < side.to; v++) having[load[v]]++;
  for (; most > 0 && count > 0; count -= having[most--])
    *sum += (double)most * pm_min(having[most], count);
  pm_free(ctx, having);
  return PM_OK;
}

/* Of the log of the number of tables with these margins. */
static pm_status bound_by_switches(pm_context *ctx, const pm_table *t, const int32_t *load,
                                   double *out) {
  const pm_assignment *const a = &t->sides;
  stub_sums rows, columns;
  PM_TRY(sum_stubs(ctx, t, load, true, &rows));
  PM_TRY(sum_stubs(ctx, t, load, false, &columns));
  double failing = rows.most_barred + columns.most_barred;
  PM_TRY(add_largest(ctx, load, pm_side_of(a, false), columns.most, rows.most, &failing));
  PM_TRY(add_largest(ctx, load, pm_side_of(a, true), rows.most, columns.most, &failing));
  const double ways = sqrt(rows.squares * columns.squares) + rows.barred;
  const double rate = ways == 0              ? 0
                      : failing < rows.stubs ? ways / (rows.stubs - failing)
                                             : INFINITY;
  *out = log_configurations(a, load) - 1.5 * rate;
  pm_tick(ctx, 30.0 * a->vertices);
  return PM_OK;
}

/* The larger of a vertex's partners and its listed bars. */
static int32_t burden(const pm_table *t, const int32_t *load, int32_t v) {
  return pm_max(load[v], pm_listed_bars(t, v));
}

static bool same_places(const pm_assignment *a, int32_t v, int32_t w) {
  return (v < a->rows) == (w < a->rows) && a->takes[v] == a->takes[w] &&
         pm_least_load(a, v) == pm_least_load(a, w) &&
         a->alone[v].mantissa == a->alone[w].mantissa && a->alone[v].scale == a->alone[w].scale;
}

/* Vertices with the same places and no bars may exchange their loads. This is the log of the number
 * of ways, within each run of such vertices. `having` has a 0 for each load, and is left so. */
static double log_exchanges(const pm_table *t, const int32_t *load, int32_t *having) {
  const pm_assignment *const a = &t->sides;
  double sum = 0;
  for (int32_t from = 0, to = 0; from < a->vertices; from = pm_max(to, from + 1)) {
    const int32_t all = pm_side_size(pm_side_of(a, from >= a->rows));
    for (to = from; to < a->vertices && t->degree[to] == all && same_places(a, from, to); to++)
      sum += log((to - from + 1.0) / ++having[load[to]]);
    for (int32_t v = from; v < to; v++) having[load[v]] = 0;
  }
  return sum;
}

/* A few heavy vertices can spoil the bound by switches. The tables that keep their pairs as they
 * are in `filling` are some of all, so each cap on the burden gives another bound. */
static pm_status bound_below(pm_context *ctx, const pm_table *t, const int32_t *filling,
                             double *out) {
  const pm_assignment *const a = &t->sides;
  int32_t *load, *light, cap = 0;
  double best = 0, bound = 0;
  PM_NEW(ctx, load, a->vertices);
  PM_NEW(ctx, light, a->vertices);
  pm_count_loads(t, filling, load);
  for (int32_t v = 0; v < a->vertices; v++) cap = pm_max(cap, burden(t, load, v));
  for (; cap > 0; cap /= 2, pm_tick(ctx, 5.0 * pm_slot_count(t))) {
    memset(light, 0, (size_t)a->vertices * sizeof *light);
    for (int32_t i = 0; i < a->rows; i++)
      for (int32_t s = t->slot[i]; s < t->slot[i + 1] && burden(t, load, i) <= cap; s++)
        if (filling[s] != PM_NO_PARTNER && burden(t, load, a->rows + filling[s]) <= cap)
          light[i]++, light[a->rows + filling[s]]++;
    PM_TRY(bound_by_switches(ctx, t, light, &bound));
    best = fmax(best, bound);
  }
  memset(light, 0, (size_t)a->vertices * sizeof *light);
  *out = best + log_exchanges(t, load, light) + pm_log_assignment_weight(a, NULL, 0, load);
  pm_free(ctx, load);
  pm_free(ctx, light);
  return PM_OK;
}

/* The log of the sum over a vertex's loads l of alone^(takes - l) factor^l / l!, or a little more:
 * once the terms halve at each step, all the rest add up to less than the last. */
static double log_load_sum(pm_context *ctx, const pm_assignment *a, int32_t v, double log_factor) {
  const int32_t takes = a->takes[v], least = pm_least_load(a, v);
  if (!pm_is_optional(a, v)) return takes * log_factor - lgamma(takes + 1.0);
  const double log_alone = pm_wide_log(a->alone[v]);
  double log_term = (takes - least) * log_alone + least * log_factor - lgamma(least + 1.0),
         top = log_term, sum = 1;
  for (int32_t load = least + 1; load <= takes; load++, pm_tick(ctx, 30)) {
    const double step = log_factor - log_alone - log(load);
    log_term += step;
    if (log_term > top) sum = sum * exp(top - log_term) + 1, top = log_term;
    else sum += exp(log_term - top);
    if (step < -1 && log_term < top - 40) return top + log(sum + exp(log_term - top));
  }
  return top + log(sum);
}

/* The logs of the two sides' factors add up to `slope`. */
static double log_product(pm_context *ctx, const pm_assignment *a, double slope, double of_rows) {
  double sum = 0, own = 0;
  for (int32_t v = 0; v < a->vertices; v++, pm_tick(ctx, 5)) {
    if (v == 0 || !same_places(a, v, v - 1))
      own = log_load_sum(ctx, a, v, v < a->rows ? of_rows : slope - of_rows);
    sum += own;
  }
  return sum;
}

/* Any factor gives a bound. Its log is convex in the factor's, so golden sections find the best. */
static double bound_optional(pm_context *ctx, const pm_assignment *a) {
  double needed[2] = {0}, places[2] = {0}, reach = FACTOR_REACH;
  for (int32_t v = 0; v < a->vertices; v++) {
    places[v < a->rows] += a->takes[v];
    if (pm_is_optional(a, v)) reach = fmax(reach, FACTOR_REACH + fabs(pm_wide_log(a->alone[v])));
    needed[v < a->rows] += pm_least_load(a, v);
  }
  const double least = fmax(needed[0], needed[1]), most = fmin(places[0], places[1]);
  const double slope = (lgamma(most + 1) - lgamma(least + 1)) / fmax(most - least, 1);
  const double golden = (sqrt(5) - 1) / 2;
  double near = -reach, far = reach, best = near + golden * (far - near);
  double lowest = log_product(ctx, a, slope, best);
  while (fabs(far - near) > FACTOR_TOLERANCE) {
    const double next = near + golden * (best - near), value = log_product(ctx, a, slope, next);
    if (value < lowest) far = best, best = next, lowest = value;
    else near = far, far = next;
  }
  return lgamma(least + 1) - slope * least + lowest;
}

/* In a dense table, the ways for one side to choose its partners are fewer than the configurations.
 */
static double bound_fixed(const pm_table *t) {
  const pm_assignment *const a = &t->sides;
  double choices[2] = {0};
  for (int32_t v = 0; v < a->vertices; v++)
    choices[v < a->rows] += lgamma(t->degree[v] + 1.0) - lgamma(a->takes[v] + 1.0) -
                            lgamma(t->degree[v] - a->takes[v] + 1.0);
  return fmin(pm_log_configurations(t), fmin(choices[0], choices[1]));
}

double pm_bound_table_above(pm_context *ctx, const pm_table *t) {
  return pm_has_optional(&t->sides) ? bound_optional(ctx, &t->sides) : bound_fixed(t);
}

pm_status pm_bound_table(pm_context *ctx, const pm_table *t, const int32_t *filling, double *lower,
                         double *upper) {
  PM_TRY(bound_below(ctx, t, filling, lower));
  *upper = pm_bound_table_above(ctx, t);
  /* Sums of many logs of factorials carry rounding error. */
  const double slack = 1e-16 * t->sides.vertices * (fabs(*lower) + fabs(*upper));
  *lower -= slack, *upper += slack;
  return PM_OK;
}
