/* Windows that are open at either end: in some order of the columns, each row is a run that starts
 * at the first column (a left window) or ends at the last (a right window). Current-status data and
 * bioassays have this form. Christensen (Bayesian Analysis 2024, doi:10.1214/22-BA1353) counts
 * such matrices; the recurrence here, the draws and the edge probabilities are our own.
 *
 * Label each column left or right, by the kind of row that takes it. Given the labels, the two
 * kinds are separate staircases. So a right column j can go to any of the right windows that cover
 * it and have no earlier column, and a left column to any of the left windows that cover it and
 * have no later column. Both numbers depend only on j and on the state k, which is the number of
 * left labels before j. The count is therefore a sum over lattice paths, from (0, 0) to n columns
 * with all left labels used, of the products of these numbers. Nothing is subtracted.
 *
 * There are at most (left windows + 1) (right windows + 1) states, which is O(n^2). A count visits
 * each once. A draw then costs O(n), and edge probabilities take a pass for each distinct window.
 */
#include <limits.h>
#include <string.h>

#include "base/sort.h"
#include "graph/exclusion.h"
#include "routes/table.h"

enum { LEFT, RIGHT, KINDS };
enum { MOST_STEPS = 8 }; /* that the count in whole numbers takes together */

/* A chance below this is taken as 0, since arithmetic on subnormal numbers is slow. */
static const double LEAST_CHANCE = 1e-290;
/* The least work of the other routes' searches, for each forbidden cell. */
static const double SEARCH_A_CELL = 100;

/* The graph with its columns in order. Its mirror image is another, with the kinds exchanged. */
typedef struct {
  int32_t n, rows[KINDS];
  int32_t *column;       /* the block's number of the column in each position */
  int32_t *row[KINDS];   /* the longest window first, so those that cover a position come first */
  int32_t *cover[KINDS]; /* the windows that cover each position, and then a 0 */
} layout;

typedef struct {
  const pm_graph *graph;
  layout plain, mirror;
} windows;

/* Recognition ---------------------------------------------------------------------------------- */

/* Numbers on the columns. Outside the sparse form a row is a few runs, so they are held as running
 * sums, which are entered as differences. `value` has n + 1 entries. */
static void add_to_row(const pm_graph *g, int32_t row, int64_t amount, int64_t *value) {
  if (g->form == PM_SPARSE)
    for (int32_t e = g->start[row]; e < g->start[row + 1]; e++) value[g->column[e]] += amount;
  else
    for (pm_run run = PM_NO_RUN; pm_next_run(g, row, &run);)
      value[run.first] += amount, value[run.last + 1] -= amount;
}

static void accumulate(const pm_graph *g, int64_t *value) {
  for (int32_t j = 1; g->form != PM_SPARSE && j < g->n; j++) value[j] += value[j - 1];
}

static int64_t sum_over_row(pm_context *ctx, const pm_graph *g, int32_t row, const int64_t *value) {
  int64_t sum = 0;
  pm_tick(ctx, 10 + (g->form == PM_SPARSE ? pm_degree(g, row) : 0));
  if (g->form == PM_SPARSE)
    for (int32_t e = g->start[row]; e < g->start[row + 1]; e++) sum += value[g->column[e]];
  else
    for (pm_run run = PM_NO_RUN; pm_next_run(g, row, &run);)
      sum += value[run.last] - (run.first > 0 ? value[run.first - 1] : 0);
  return sum;
}

/* Quick tests that most other graphs fail. The k-th shortest window of a kind has k columns or
 * more, so there are n^2 / 4 edges or more. And a row lacks only columns at one of the two ends, so
 * no more than two groups can be excluded. */
static bool may_be_windows(const pm_graph *g) {
  int32_t group[2] = {-1, -1}, groups = 0;
  for (int32_t i = 0; g->form == PM_EXCLUSION && i < g->n; i++) {
    if (g->last[i] < g->first[i] || g->first[i] == group[0] || g->first[i] == group[1]) continue;
    if (groups == 2) return false;
    group[groups++] = g->first[i];
  }
  return g->weight == NULL && pm_edge_count(g) >= 0.25 * g->n * g->n;
}

/* Call the shortest row left. Another left window shares as many columns with it as their sizes
 * allow, and a right window as few. Only a full row can do both, and it is of either kind. */
static bool find_kinds(pm_context *ctx, const pm_graph *g, int32_t shortest, int64_t *value,
                       int32_t *kind) {
  const int32_t size = pm_degree(g, shortest);
  add_to_row(g, shortest, 1, value);
  accumulate(g, value);
  accumulate(g, value);
  for (int32_t i = 0; i < g->n; i++) {
    const int64_t shared = sum_over_row(ctx, g, i, value);
    kind[i] = shared == size ? LEFT : RIGHT;
    if (shared != size && shared != pm_max(0, size - (g->n - pm_degree(g, i)))) return false;
  }
  return true;
}

/* From left to right, columns lose left windows and gain right ones. */
static pm_status order_columns(pm_context *ctx, const pm_graph *g, const int32_t *kind,
                               int64_t *value, layout *out) {
  int32_t *key;
  PM_NEW(ctx, key, g->n);
  memset(value, 0, ((size_t)g->n + 1) * sizeof *value);
  for (int32_t i = 0; i < g->n; i++, pm_tick(ctx, 10)) {
    add_to_row(g, i, kind[i] == LEFT ? -1 : 1, value);
    out->rows[kind[i]]++;
  }
  accumulate(g, value);
  for (int32_t j = 0; j < g->n; j++) key[j] = (int32_t)value[j] + out->rows[LEFT];
  PM_TRY(pm_identity(ctx, g->n, &out->column));
  return pm_sort_by(ctx, out->column, g->n, key, g->n);
}

/* Only the first d positions have the least sum that d can have, and only the last the most. */
static bool are_windows(pm_context *ctx, const pm_graph *g, const int32_t *kind, int64_t *value,
                        const layout *l) {
  for (int32_t j = 0; j < g->n; j++) value[l->column[j]] = j;
  accumulate(g, value);
  for (int32_t i = 0; i < g->n; i++) {
    const int64_t d = pm_degree(g, i), first = kind[i] == LEFT ? 0 : g->n - d;
    if (sum_over_row(ctx, g, i, value) != d * first + d * (d - 1) / 2) return false;
  }
  return true;
}

static pm_status lay_out_rows(pm_context *ctx, int32_t *kind, windows *w) {
  const int32_t n = w->graph->n;
  layout *const plain = &w->plain, *const mirror = &w->mirror;
  int32_t *shortfall;
  PM_NEW(ctx, shortfall, n);
  PM_NEW(ctx, mirror->column, n);
  PM_TRY(pm_identity(ctx, n, &plain->row[LEFT]));
  for (int32_t i = 0; i < n; i++) shortfall[i] = n - pm_degree(w->graph, i);
  PM_TRY(pm_sort_by(ctx, plain->row[LEFT], n, shortfall, n));
  PM_TRY(pm_sort_by(ctx, plain->row[LEFT], n, kind, RIGHT));
  plain->row[RIGHT] = plain->row[LEFT] + plain->rows[LEFT];
  for (int32_t j = 0; j < n; j++) mirror->column[j] = plain->column[n - 1 - j];
  for (int32_t k = LEFT; k < KINDS; k++) {
    layout *const as_left = k == LEFT ? plain : mirror, *const as_right =
                                                            k == LEFT ? mirror : plain;
    mirror->rows[1 - k] = plain->rows[k];
    mirror->row[1 - k] = plain->row[k];
    PM_NEW(ctx, as_left->cover[LEFT], n + 1.0);
    PM_NEW(ctx, as_right->cover[RIGHT], n + 1.0);
    for (int32_t j = 0, covering = plain->rows[k]; j < n; j++) {
      while (covering > 0 && n - shortfall[plain->row[k][covering - 1]] <= j) covering--;
      as_left->cover[LEFT][j] = as_right->cover[RIGHT][n - 1 - j] = covering;
    }
  }
  return PM_OK;
}

/* The paths ------------------------------------------------------------------------------------ */

typedef struct {
  int32_t least, most;
} range;

/* The states before position j. Each left window that has ended has its column, and each right
 * column so far has a window. Any step from one such state to another has at least one way. */
static range states_at(const layout *l, int32_t j) {
  const int32_t right_windows = j > 0 ? l->cover[RIGHT][j - 1] : 0;
  return (range){pm_max(l->rows[LEFT] - l->cover[LEFT][j], j - right_windows),
                 pm_min(j, l->rows[LEFT])};
}

/* The rows that position j can go to from state k, as a left and as a right column. */
static inline int32_t left_ways(const layout *l, int32_t j, int32_t k, range next) {
  return k + 1 >= next.least && k < next.most ? l->cover[LEFT][j] - (l->rows[LEFT] - k - 1) : 0;
}

static inline int32_t right_ways(const layout *l, int32_t j, int32_t k, range next) {
  return k >= next.least ? l->cover[RIGHT][j] - (j - k) : 0;
}

static bool starts_window(const layout *l, int32_t j) {
  return l->cover[RIGHT][j] > (j > 0 ? l->cover[RIGHT][j - 1] : 0);
}

typedef struct {
  double states;
  double passes; /* the states that the passes for right windows visit */
  double limbs;  /* of the states' counts, roughly */
} sizes;

static sizes sizes_of(const layout *l) {
  sizes s = {0};
  double bits = 0;
  for (int32_t j = l->n - 1; j >= 0; j--) {
    const range now = states_at(l, j);
    const double states = now.most - now.least + 1;
    bits += log2(l->cover[LEFT][j] + l->cover[RIGHT][j]) - 1;
    s.states += states;
    s.limbs += states * bits / 64;
    if (starts_window(l, j)) s.passes += s.states;
  }
  return s;
}

static pm_cost cost(const void *self, pm_goal goal) {
  const windows *const w = self;
  const double n = w->plain.n;
  const sizes s = sizes_of(&w->plain);
  pm_cost out = {true, 100 * n + 4 * s.states, 64 * n, .each = 20 * n};
  if (goal == PM_FOR_DIGITS) {
    out.work += 15 * s.states + 0.7 * s.limbs;
    out.bytes += (w->plain.rows[LEFT] + 2.0) * (64 + n * log2(n) / 8);
  } else if (goal != PM_FOR_COUNT) {
    out.work += 6 * s.states;
    out.bytes += 8 * s.states;
  }
  if (goal == PM_FOR_EDGES)
    out.work =
        2 * out.work + 2 * (s.passes + sizes_of(&w->mirror).passes) + 20 * pm_edge_count(w->graph);
  return out;
}

static pm_status find(pm_context *ctx, const pm_block *block, pm_demand demand, pm_cost to_beat,
                      const void **self) {
  const pm_graph *const g = &block->graph;
  const uint64_t mark = pm_mark(ctx);
  windows found = {g, .plain.n = g->n, .mirror.n = g->n}, *w;
  int32_t *kind, shortest = 0;
  int64_t *value;
  (void)to_beat;
  if (!may_be_windows(g)) return PM_OK;
  PM_NEW(ctx, kind, g->n);
  PM_NEW(ctx, value, g->n + 1.0);
  for (int32_t i = 1; i < g->n; i++)
    shortest = pm_degree(g, i) < pm_degree(g, shortest) ? i : shortest;
  bool fits = find_kinds(ctx, g, shortest, value, kind);
  if (fits) PM_TRY(order_columns(ctx, g, kind, value, &found.plain));
  fits = fits && are_windows(ctx, g, kind, value, &found.plain);
  if (!fits) {
    pm_release(ctx, mark);
    return PM_OK;
  }
  PM_TRY(lay_out_rows(ctx, kind, &found));
  PM_NEW(ctx, w, 1);
  *w = found;
  *self = w;
  const double forbidden = g->form == PM_EXCLUSION ? 0 : (double)g->n * g->n - pm_edge_count(g);
  demand.clues->settled = cost(w, demand.goal).work < SEARCH_A_CELL * forbidden;
  return PM_OK;
}

/* A state's two chances, in one number: the smaller, which keeps its digits, with a minus sign if
 * it is that of a left label. */
static inline double right_chance(double kept) { return signbit(kept) ? 1 + kept : kept; }
static inline double left_chance(double kept) { return signbit(kept) ? -kept : 1 - kept; }

static double keep_chance(pm_wide left, pm_wide right, pm_wide sum) {
  if (sum.mantissa == 0) return 0;
  const double chance = pm_narrow(pm_wide_div(right, sum));
  return chance <= 0.5 ? chance : -pm_narrow(pm_wide_div(left, sum));
}

/* Sums the paths from each state to the end, last position first. If `chances` is not NULL, each
 * position gets an array there, from its least state on. */
static pm_status sum_paths(pm_context *ctx, const layout *l, double **chances, pm_wide *total) {
  pm_wide *paths;
  PM_NEW(ctx, paths, l->rows[LEFT] + 2.0);
  paths[l->rows[LEFT]] = pm_widen(1);
  for (int32_t j = l->n - 1; j >= 0; j--) {
    const range now = states_at(l, j), next = states_at(l, j + 1);
    if (chances != NULL) PM_NEW(ctx, chances[j], now.most - now.least + 1);
    for (int32_t k = now.least; k <= now.most; k++) {
      const pm_wide left = {paths[k + 1].mantissa * left_ways(l, j, k, next), paths[k + 1].scale};
      const pm_wide right = {paths[k].mantissa * right_ways(l, j, k, next), paths[k].scale};
      paths[k] = pm_wide_tidy(pm_wide_add(left, right));
      if (chances != NULL) chances[j][k - now.least] = keep_chance(left, right, paths[k]);
    }
    ctx->progress = 1 - (double)j / l->n;
    pm_tick(ctx, 20 + 5.0 * (now.most - now.least));
  }
  *total = paths[0];
  pm_free(ctx, paths);
  return PM_OK;
}

static pm_status count(pm_context *ctx, const void *self, pm_wide *out, double *error) {
  (void)error;
  return sum_paths(ctx, &((const windows *)self)->plain, NULL, out);
}

/* GMP multiplies by an unsigned long. A step has at most n ways, so that holds the paths of this
 * many steps, and taking them together saves nearly half of the multiplications. */
static int32_t steps_a_word(int32_t n) {
  return pm_min(MOST_STEPS,
                (int32_t)(CHAR_BIT * sizeof(unsigned long)) / pm_bit_length((uint64_t)n));
}

/* Sets ways[d] to the weight of the paths from (from, k) to (to, k + d). */
static void weigh_steps(const layout *l, int32_t from, int32_t to, int32_t k, unsigned long *ways) {
  ways[0] = 1;
  for (int32_t j = from; j < to; j++) {
    const range next = states_at(l, j + 1);
    ways[j - from + 1] = 0;
    for (int32_t d = j - from; d >= 0; d--) {
      ways[d + 1] += ways[d] * (unsigned long)left_ways(l, j, k + d, next);
      ways[d] *= (unsigned long)right_ways(l, j, k + d, next);
    }
  }
}

static pm_status digits(pm_context *ctx, const void *self, mpz_ptr out, int64_t *shift) {
  const layout *const l = &((const windows *)self)->plain;
  unsigned long ways[MOST_STEPS + 1] = {0};
  mpz_ptr paths;
  (void)shift;
  PM_TRY(pm_new_integers(ctx, l->rows[LEFT] + INT64_C(1), &paths));
  PM_TRY(pm_reserve(ctx, (l->rows[LEFT] + 1.0) * (32 + l->n * log2(l->n) / 8)));
  mpz_set_ui(paths + l->rows[LEFT], 1);
  for (int32_t to = l->n, from = 0; to > 0; to = from) {
    from = pm_max(0, to - steps_a_word(l->n));
    const range now = states_at(l, from);
    for (int32_t k = now.least; k <= now.most; k++) {
      weigh_steps(l, from, to, k, ways);
      mpz_mul_ui(paths + k, paths + k, ways[0]);
      for (int32_t d = 1; d <= to - from; d++)
        if (ways[d] > 0) mpz_addmul_ui(paths + k, paths + k + d, ways[d]);
      pm_tick(ctx, (to - from) * (15.0 + (double)mpz_size(paths + k)));
    }
    ctx->progress = 1 - (double)from / l->n;
  }
  mpz_swap(out, paths);
  pm_free(ctx, paths);
  return PM_OK;
}

/* Draws ---------------------------------------------------------------------------------------- */

typedef struct {
  const windows *windows;
  double **chances;
} path_table;

/* Gives each right column of a layout a uniform one of the free windows that cover it. Position j
 * is such a column if label[j * step] is `kind`. */
static void serve_right(const layout *l, const int32_t *label, int64_t step, int32_t kind,
                        const pm_batch *batch, int32_t lane) {
  int32_t *const pool = (int32_t *)batch->scratch + l->n;
  for (int32_t j = 0, entered = 0, size = 0; j < l->n; j++) {
    while (entered < l->cover[RIGHT][j]) pool[size++] = l->row[RIGHT][entered++];
    if (label[j * step] != kind) continue;
    int32_t *const picked = pool + pm_below(batch->random + lane, size);
    pm_place(batch, lane, *picked, l->column[j]);
    *picked = pool[--size];
  }
}

static void draw(const void *self, const pm_batch *batch) {
  const path_table *const t = self;
  const layout *const l = &t->windows->plain;
  int32_t *const label = batch->scratch;
  for (int32_t lane = 0; batch->matching != NULL && lane < batch->count; lane++) {
    for (int32_t j = 0, k = 0; j < l->n; k += label[j++] == LEFT) {
      const double right = right_chance(t->chances[j][k - states_at(l, j).least]);
      label[j] = pm_uniform(batch->random + lane) < right ? RIGHT : LEFT;
    }
    serve_right(l, label, 1, RIGHT, batch, lane);
    serve_right(&t->windows->mirror, label + l->n - 1, -1, LEFT, batch, lane);
    pm_tick(batch->poll, 20.0 * l->n);
  }
}

static pm_status sampler(pm_context *ctx, const void *self, pm_sampler *out) {
  const windows *const w = self;
  path_table *t;
  pm_wide total;
  PM_NEW(ctx, t, 1);
  PM_NEW(ctx, t->chances, w->plain.n);
  t->windows = w;
  PM_TRY(sum_paths(ctx, &w->plain, t->chances, &total));
  *out = (pm_sampler){.self = t,
                      .draw = draw,
                      .constant = true,
                      .lanes = 1,
                      .log_factor = pm_wide_log(total),
                      .work = 20.0 * w->plain.n,
                      .scratch = 2 * (size_t)w->plain.n * sizeof(int32_t)};
  return PM_OK;
}

/* Edge probabilities --------------------------------------------------------------------------- */

typedef struct {
  const layout *layout;
  double **chances;
  const double *share; /* of one window in a pool of m: 1 / m, and 0 for an empty pool */
} carrier;

/* Carries the chance of each state over position j. With `watched`, it is the chance of the state
 * with one given right window still free, and the result is the chance that this takes the column.
 */
static inline double carry(pm_context *ctx, const carrier *c, int32_t j, bool watched,
                           double *mass) {
  const range now = states_at(c->layout, j);
  const int32_t pool = c->layout->cover[RIGHT][j] - j; /* in the state 0 */
  double taken = 0, rising = 0;
  for (int32_t k = now.least; k <= now.most; k++) {
    const double kept = c->chances[j][k - now.least], right = mass[k] * right_chance(kept);
    const double own = watched ? right * c->share[pool + k] : 0, staying = rising + (right - own);
    rising = mass[k] * left_chance(kept);
    mass[k] = staying < LEAST_CHANCE ? 0 : staying;
    taken += own;
  }
  mass[now.most + 1] = rising;
  pm_tick(ctx, 20 + 2.0 * (now.most - now.least));
  return taken;
}

/* Equal windows have equal probabilities, so each start has one pass. `first_edge` is each row's.
 */
static pm_status right_edges(pm_context *ctx, const pm_graph *g, carrier c,
                             const int32_t *first_edge, double *probability) {
  const layout *const l = c.layout;
  const uint64_t mark = pm_mark(ctx);
  const size_t states = (size_t)l->rows[LEFT] + 2;
  double *mass, *still_free;
  pm_wide total;
  PM_NEW(ctx, c.chances, l->n);
  PM_TRY(sum_paths(ctx, l, c.chances, &total));
  PM_NEW(ctx, mass, states);
  PM_NEW(ctx, still_free, states);
  mass[0] = 1;
  for (int32_t start = 0, begun = 0; start < l->n; begun = l->cover[RIGHT][start++]) {
    if (starts_window(l, start)) memcpy(still_free, mass, states * sizeof *mass);
    for (int32_t j = start; starts_window(l, start) && j < l->n; j++) {
      const double taken = carry(ctx, &c, j, true, still_free);
      for (const int32_t *i = l->row[RIGHT] + begun; i < l->row[RIGHT] + l->cover[RIGHT][start];
           i++, pm_tick(ctx, 20))
        probability[first_edge[*i] + pm_find(g, *i, l->column[j])] = taken;
    }
    carry(ctx, &c, start, false, mass);
  }
  pm_release(ctx, mark);
  return PM_OK;
}

static pm_status edges(pm_context *ctx, const void *self, double *probability) {
  const windows *const w = self;
  const pm_graph *const g = w->graph;
  int32_t *first_edge;
  double *share;
  PM_NEW(ctx, first_edge, g->n + 1.0);
  PM_NEW(ctx, share, g->n + 1.0);
  for (int32_t i = 0; i < g->n; i++) {
    first_edge[i + 1] = first_edge[i] + pm_degree(g, i);
    share[i + 1] = 1.0 / (i + 1);
  }
  PM_TRY(right_edges(ctx, g, (carrier){&w->plain, .share = share}, first_edge, probability));
  return right_edges(ctx, g, (carrier){&w->mirror, .share = share}, first_edge, probability);
}

const pm_route pm_open_windows_route = {.name = "open_windows",
                                        .find = find,
                                        .cost = cost,
                                        .count = count,
                                        .digits = digits,
                                        .edges = edges,
                                        .sampler = sampler};
