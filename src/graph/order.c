#include "graph/order.h"

#include <math.h>
#include <string.h>

#include "base/random.h"
#include "base/sort.h"
#include "graph/levels.h"

enum { TABLED = 48 };

typedef struct {
  const pm_graph *g;
  pm_graph transpose;
  pm_levels levels;
  double *log_factorial, (*choose)[TABLED];
  int32_t *first, *last;             /* of each column: the places of its first and last row */
  int32_t *opens, *closes;           /* at each place */
  int32_t *heap, *place, *rows_left; /* the greedy search */
  int64_t *score;
  int32_t *best;
  double best_cost;
  int32_t most_spare; /* the greedy search gives up past this; see is_past() */
} search;

/* With this many open columns used, and as many free, an order is beyond all hope. */
enum { HOPELESS_SPARE = 200 };

static bool is_past(int32_t most_spare, int32_t seen, int32_t closed, int32_t rows) {
  return pm_min(rows - closed, seen - rows) > most_spare;
}

/* choose(open, used), kept finite so that hopeless orders can still be compared. */
static double layer_cost(const search *s, int32_t seen, int32_t closed, int32_t rows) {
  const int32_t open = seen - closed, used = pm_max(0, pm_min(open, rows - closed));
  if (s->choose != NULL && open >= 0 && open < TABLED) return s->choose[open][used];
  const double size =
      s->log_factorial[open] - s->log_factorial[used] - s->log_factorial[open - used];
  return size < 300 ? exp(size) : exp(300) * (size - 299);
}

/* Fills first, last, opens and closes for the first `rows` rows of an order. */
static void trace(const search *s, const int32_t *order, int32_t rows) {
  const pm_graph *const g = s->g;
  for (int32_t j = 0; j < g->n; j++) {
    s->first[j] = -1;
    s->opens[j] = s->closes[j] = 0;
  }
  for (int32_t k = 0; k < rows; k++)
    for (int32_t e = g->start[order[k]], end = g->start[order[k] + 1]; e < end; e++) {
      const int32_t j = g->column[e];
      s->first[j] += (k + 1) & -(s->first[j] < 0); /* a branch here could not be foreseen */
      s->last[j] = k;
    }
  for (int32_t j = 0; j < g->n; j++) {
    if (s->first[j] < 0) continue;
    s->opens[s->first[j]]++;
    s->closes[s->last[j]]++;
  }
}

/* Returns the order's cost, and keeps the order if it is clearly the best so far. */
static double consider(pm_context *ctx, search *s, const int32_t *order) {
  const int32_t n = s->g->n;
  double cost = 0;
  trace(s, order, n);
  for (int32_t k = 0, seen = 0, closed = 0; k < n; k++)
    cost += layer_cost(s, seen += s->opens[k], closed += s->closes[k], k + 1);
  if (cost < 0.99 * s->best_cost) {
    s->best_cost = cost;
    memcpy(s->best, order, (size_t)n * sizeof *order);
  }
  pm_tick(ctx, 20.0 * s->g->start[n]);
  return cost;
}

static void rise(const search *s, int32_t row) {
  int32_t at = s->place[row];
  for (; at > 0 && s->score[s->heap[(at - 1) / 2]] > s->score[row]; at = (at - 1) / 2)
    s->place[s->heap[at] = s->heap[(at - 1) / 2]] = at;
  s->place[s->heap[at] = row] = at;
}

static int32_t pop(const search *s, int32_t size) {
  const int32_t top = s->heap[0], moved = s->heap[--size];
  int32_t at = 0;
  for (int32_t child = 1; child < size; at = child, child = 2 * at + 1) {
    child += child + 1 < size && s->score[s->heap[child + 1]] < s->score[s->heap[child]];
    if (s->score[moved] <= s->score[s->heap[child]]) break;
    s->place[s->heap[at] = s->heap[child]] = at;
  }
  s->place[s->heap[at] = moved] = at;
  s->place[top] = -1;
  return top;
}

/* What a column adds to the score of its rows: opening is bad, and closing soon is good. */
static int32_t penalty(int32_t rows_left, int32_t degree) {
  if (rows_left == degree) return 8;
  return -8 * (rows_left == 1) - 3 * (rows_left == 2) - (rows_left == 3);
}

/* Takes the row of lowest score each time. `pull` holds the search to the order of the levels.
 * Returns false if it gave up. */
static bool greedy(pm_context *ctx, const search *s, int32_t root, int32_t pull, int32_t *order) {
  const pm_graph *const g = s->g;
  const pm_graph *const t = &s->transpose;
  const int64_t n = g->n;
  for (int32_t k = 0; k < n; k++) {
    const int32_t i = s->levels.rows[k];
    s->rows_left[k] = pm_degree(t, k);
    s->score[i] = i == root
                      ? INT64_MIN
                      : n * (INT64_C(8) * pm_degree(g, i) + (int64_t)pull * s->levels.depth[i]) + k;
    s->place[i] = k;
    rise(s, i);
  }
  for (int32_t k = 0, seen = 0, closed = 0; k < n; k++) {
    if (is_past(s->most_spare, seen, closed, k)) return false;
    const int32_t i = order[k] = pop(s, g->n - k);
    pm_tick(ctx, 100.0 * pm_degree(g, i));
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++) {
      const int32_t j = g->column[e], degree = pm_degree(t, j), left = --s->rows_left[j];
      const int32_t fall = penalty(left + 1, degree) - penalty(left, degree);
      seen += left + 1 == degree, closed += left == 0;
      for (int32_t f = t->start[j]; fall > 0 && f < t->start[j + 1]; f++) {
        if (s->place[t->column[f]] < 0) continue;
        s->score[t->column[f]] -= n * fall;
        rise(s, t->column[f]);
      }
    }
  }
  return true;
}

/* Whether the rows can be taken breadth first, from the first, without passing `most_spare`. */
static bool flood(pm_context *ctx, const search *s, int32_t *order) {
  const pm_graph *const g = s->g, *const t = &s->transpose;
  for (int32_t k = 0; k < g->n; k++) s->rows_left[k] = pm_degree(t, k), s->place[k] = k == 0;
  order[0] = 0;
  for (int32_t k = 0, size = 1, seen = 0, closed = 0; k < size; k++) {
    if (is_past(s->most_spare, seen, closed, k)) return false;
    pm_tick(ctx, 40.0 * pm_degree(g, order[k]));
    for (int32_t e = g->start[order[k]]; e < g->start[order[k] + 1]; e++) {
      const int32_t j = g->column[e], left = --s->rows_left[j];
      closed += left == 0;
      if (left + 1 < pm_degree(t, j)) continue;
      seen++;
      for (int32_t f = t->start[j]; f < t->start[j + 1]; f++)
        if (s->place[t->column[f]]++ == 0) order[size++] = t->column[f];
    }
  }
  return true;
}

/* Moves the row at `from` to the place where the order costs least. */
static void reinsert(const search *s, int32_t *order, int32_t from, double *before) {
  const pm_graph *const g = s->g;
  const int32_t n = g->n, row = order[from];
  int32_t *const own_opens = s->heap;
  int32_t *const own_closes = s->place;
  memmove(order + from, order + from + 1, (size_t)(n - 1 - from) * sizeof *order);
  trace(s, order, n - 1);
  for (int32_t k = 0; k < n; k++) own_opens[k] = own_closes[k] = 0;
  for (int32_t e = g->start[row]; e < g->start[row + 1]; e++) {
    own_opens[s->first[g->column[e]]]++;
    own_closes[s->last[g->column[e]]]++;
  }
  before[0] = 0;
  for (int32_t k = 0, seen = 0, closed = 0; k < n - 1; k++)
    before[k + 1] = before[k] + layer_cost(s, seen += s->opens[k],
                                           closed += s->closes[k] - own_closes[k], k + 1);
  int32_t to = n - 1;
  double after = 0, least = before[to];
  for (int32_t k = n - 2, seen = n, closed = n; k >= 0; k--) {
    after += layer_cost(s, seen -= s->opens[k] - own_opens[k], closed -= s->closes[k], k + 1);
    if (before[k] + after >= least) continue;
    least = before[k] + after;
    to = k;
  }
  memmove(order + to + 1, order + to, (size_t)(n - 1 - to) * sizeof *order);
  order[to] = row;
}

static pm_status polish(pm_context *ctx, search *s, int32_t *order, double effort, double limit) {
  const int32_t n = s->g->n;
  const double pass_work = n * (25.0 * n + 1.5 * s->g->start[n]);
  pm_random random = pm_stream(0, 0);
  double *before, cost = s->best_cost, spent = 0;
  PM_NEW(ctx, before, n);
  if (pass_work >= fmin(effort, 5 * s->best_cost)) return PM_OK;
  PM_NEW(ctx, s->choose, TABLED);
  for (int32_t open = 0; open < TABLED; open++)
    for (int32_t used = 0; used <= open; used++)
      s->choose[open][used] =
          used == 0 ? 1 : s->choose[open - 1][used - 1] + s->choose[open - 1][used];
  memcpy(order, s->best, (size_t)n * sizeof *order);
  for (bool first = true; (spent += pass_work) < fmin(effort, 5 * s->best_cost);) {
    if (s->best_cost > (first ? 1e3 : 1) * limit) break;
    for (int32_t k = 0; k < n; k++) reinsert(s, order, pm_below(&random, n), before);
    pm_tick(ctx, pass_work);
    const double polished = consider(ctx, s, order);
    const bool stuck = polished > 0.98 * cost;
    cost = stuck ? INFINITY : polished;
    if (stuck) greedy(ctx, s, pm_below(&random, n), 0, order);
    first = first && !stuck;
  }
  return PM_OK;
}

static pm_status start_search(pm_context *ctx, const pm_graph *g, int32_t most_spare, search *s) {
  *s = (search){.g = g, .best_cost = INFINITY, .most_spare = most_spare};
  int32_t **const arrays[] = {&s->first, &s->last,  &s->opens,     &s->closes,
                              &s->heap,  &s->place, &s->rows_left, &s->best};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) PM_NEW(ctx, *arrays[k], g->n);
  PM_NEW(ctx, s->score, g->n);
  return pm_transpose(ctx, g, &s->transpose, NULL);
}

pm_status pm_is_tangled(pm_context *ctx, const pm_graph *g, bool *out) {
  const uint64_t mark = pm_mark(ctx);
  search s;
  PM_TRY(start_search(ctx, g, HOPELESS_SPARE, &s));
  PM_TRY(pm_identity(ctx, g->n, &s.levels.rows));
  PM_NEW(ctx, s.levels.depth, g->n);
  trace(&s, s.levels.rows, g->n);
  *out = false;
  for (int32_t k = 0, seen = 0, closed = 0; k < g->n && !*out; k++)
    *out = is_past(HOPELESS_SPARE, seen += s.opens[k], closed += s.closes[k], k + 1);
  *out = *out && !flood(ctx, &s, s.best) && !greedy(ctx, &s, 0, 0, s.best);
  pm_release(ctx, mark);
  return PM_OK;
}

pm_status pm_narrow_order(pm_context *ctx, const pm_graph *g, double effort, double limit,
                          int32_t **out) {
  const int32_t n = g->n;
  search s;
  int32_t *order;
  PM_NEW(ctx, *out, n);
  const uint64_t mark = pm_mark(ctx);
  PM_TRY(start_search(ctx, g, n, &s));
  PM_NEW(ctx, s.log_factorial, n + 1.0);
  for (int32_t k = 1; k <= n; k++) s.log_factorial[k] = s.log_factorial[k - 1] + log(k);
  PM_TRY(pm_find_levels(ctx, g, &s.transpose, &s.levels));
  PM_TRY(pm_identity(ctx, n, &order));
  consider(ctx, &s, order);
  consider(ctx, &s, s.levels.rows);
  for (int32_t pull = 0; pull <= 15; pull = 3 * pull + 1) {
    /* On a large graph, a try must not cost more than it could save, or be made where no order can
     * meet the limit. */
    if (n > PM_LARGE_GRAPH &&
        (s.best_cost < 20.0 * g->start[n] || (pull > 0 && s.best_cost > PM_HOPELESS * limit)))
      break;
    /* A dense graph has too few levels for their pull to matter much. */
    if (pull > 0 && s.best_cost > 1e8 * limit && g->start[n] > n * (n / 4.0)) break;
    greedy(ctx, &s, s.levels.rows[0], pull, order);
    consider(ctx, &s, order);
  }
  PM_TRY(polish(ctx, &s, order, effort, limit));
  memcpy(*out, s.best, (size_t)n * sizeof *order);
  pm_release(ctx, mark);
  return PM_OK;
}
