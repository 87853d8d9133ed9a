#include "chain/choices.h"

#include <math.h>

#include "graph/exclusion.h"

enum { SIZES = 64 }; /* entries are ordered by their binary exponent, down to 2^-63 */

/* The work of a choice, and what is added for a search and, at most, for a table past the caches.
 */
static const double CHOICE_WORK = 3, SEARCH_WORK = 25, MISS_WORK = 25, BYTES_A_UNIT = 2e5;
/* A smaller share always goes by search, since a `cut` would round it too coarsely. */
static const double LEAST_CUT = 0x1p-12;

static int32_t size_of(double entry) {
  union {
    double value;
    uint64_t bits;
  } x = {entry};
  return pm_min(SIZES - 1, pm_max(0, 1023 - (int32_t)(x.bits >> 52)));
}

/* Adds each size's total to `mass`. */
static void order_row(const pm_choices *c, int32_t row, double *mass) {
  const pm_graph *const g = &c->scaling->graph;
  const double *const entry = c->scaling->entry;
  const int32_t from = g->start[row], to = g->start[row + 1];
  int32_t next[SIZES + 1] = {from};
  double sum = 0;
  for (int32_t e = from; e < to; e++) next[size_of(entry[e]) + 1]++;
  for (int32_t k = 0; k < SIZES; k++) next[k + 1] += next[k];
  for (int32_t e = from; e < to; e++) {
    const int32_t size = size_of(entry[e]), at = next[size]++;
    c->column[at] = g->column[e];
    c->end[at] = entry[e];
    mass[size] += entry[e];
  }
  for (int32_t e = from; e < to; e++) c->end[e] = sum += c->end[e];
  for (int32_t e = from; e < to; e++) c->end[e] /= sum;
}

/* Returns the number of the row's arcs that need a search. `out` may be NULL. */
static int32_t fill_arcs(const pm_choices *c, int32_t row, int32_t arcs, pm_arc *out) {
  int32_t searched = 0;
  for (int32_t k = 0, e = c->scaling->graph.start[row]; k < arcs; k++) {
    const double to = (k + 1.0) / arcs;
    while (c->end[e] <= (double)k / arcs) e++;
    pm_arc arc = {UINT32_MAX, {c->column[e], c->column[e]}};
    if (c->end[e] < to && c->end[e + 1] >= to && c->end[e + 1] - c->end[e] >= LEAST_CUT)
      arc = (pm_arc){(uint32_t)(c->end[e] * 0x1p32), {c->column[e], c->column[e + 1]}};
    else if (c->end[e] < to) arc.column[0] = ~e;
    searched += arc.column[0] < 0;
    if (out != NULL) out[(int64_t)row * arcs + k] = arc;
  }
  return searched;
}

static double choice_work(const pm_choices *c, double arcs, double searched_share) {
  return CHOICE_WORK + SEARCH_WORK * searched_share +
         fmin(MISS_WORK, arcs * c->n * sizeof *c->arc / BYTES_A_UNIT);
}

/* An arc has room for two columns, so where the shares are even, half as many may do. */
static void halve_arcs(pm_context *ctx, pm_choices *c) {
  const int32_t arcs = (int32_t)(INT64_C(1) << (32 - c->shift)) / 2;
  double searched = 0;
  if (arcs == 0) return;
  for (int32_t i = 0; i < c->n; i++, pm_tick(ctx, 5.0 * arcs))
    searched += fill_arcs(c, i, arcs, NULL);
  const double work = choice_work(c, arcs, searched / arcs / c->n);
  if (work < c->work) c->work = work, c->shift++;
}

static pm_status sparse_choices(pm_context *ctx, pm_choices *c) {
  const pm_graph *const g = &c->scaling->graph;
  const double n = c->n, edges = g->start[c->n];
  double mass[SIZES] = {0};
  PM_NEW(ctx, c->column, edges);
  PM_NEW(ctx, c->end, edges);
  for (int32_t i = 0; i < n; i++) {
    order_row(c, i, mass);
    pm_tick(ctx, 100 + 10.0 * pm_degree(g, i));
  }
  /* Entries smaller than an arc are the ones that need a search. */
  double smaller = n;
  c->work = INFINITY;
  for (int32_t k = 0; k < 31 && ldexp(n, k) <= 4 * edges; k++) {
    smaller -= mass[k];
    const double work = choice_work(c, ldexp(1, k), smaller / n);
    if (work < c->work) c->work = work, c->shift = 32 - k;
  }
  halve_arcs(ctx, c);
  const double arcs = ldexp(n, 32 - c->shift);
  PM_NEW(ctx, c->arc, arcs);
  for (int32_t i = 0; i < n; i++) {
    fill_arcs(c, i, (int32_t)(arcs / n), c->arc);
    pm_tick(ctx, 5 * arcs / n);
  }
  return PM_OK;
}

static pm_status implicit_choices(pm_context *ctx, pm_choices *c) {
  const int64_t n = c->n;
  PM_NEW(ctx, c->arc, n);
  PM_NEW(ctx, c->tree, 2 * n);
  for (int64_t k = 0; k < n; k++) {
    c->arc[k] = (pm_arc){UINT32_MAX, {-1, -1}};
    c->tree[n + k] = c->scaling->column[k];
  }
  for (int64_t k = n - 1; k > 0; k--) c->tree[k] = c->tree[2 * k] + c->tree[2 * k + 1];
  const pm_graph *const g = &c->scaling->graph;
  c->work = 8 * log2((double)n) * (g->form == PM_EXCLUSION ? 1.5 + g->start[n] / 2.0 / g->n : 1);
  return PM_OK;
}

pm_status pm_make_choices(pm_context *ctx, const pm_scaling *b, pm_choices *out) {
  *out = (pm_choices){.scaling = b, .n = b->graph.n, .shift = 32};
  return b->entry != NULL ? sparse_choices(ctx, out) : implicit_choices(ctx, out);
}

/* The nodes of the tree that make up the columns from `first` to `last`, from left to right. */
static int32_t cover(const pm_choices *c, int32_t first, int32_t last, int64_t node[64]) {
  int64_t right[32];
  int32_t count = 0, rights = 0;
  for (int64_t l = (int64_t)c->n + first, r = (int64_t)c->n + last + 1; l < r; l /= 2, r /= 2) {
    if (l & 1) node[count++] = l++;
    if (r & 1) right[rights++] = --r;
  }
  while (rights > 0) node[count++] = right[--rights];
  return count;
}

static int32_t search_tree(const pm_choices *c, int32_t row, double point) {
  int64_t node[64], at = c->n;
  bool found = false;
  point /= c->scaling->row[row];
  for (pm_run run = PM_NO_RUN; !found && pm_next_run(&c->scaling->graph, row, &run);)
    for (int32_t k = 0, count = cover(c, run.first, run.last, node); !found && k < count; k++) {
      found = point < c->tree[at = node[k]];
      if (!found) point -= c->tree[at];
    }
  while (at < c->n) {
    const bool right = point >= c->tree[2 * at];
    point -= right ? c->tree[2 * at] : 0;
    at = 2 * at + right;
  }
  return (int32_t)(at - c->n);
}

int32_t pm_search_arc(const pm_choices *c, pm_rotor rotor, uint64_t bits) {
  const double point = (double)((uint64_t)(uint32_t)rotor << 21 | pm_mix(bits) >> 43) * 0x1p-53;
  if (c->tree != NULL) return search_tree(c, pm_row_of(rotor), point);
  int32_t e = ~c->arc[rotor >> c->shift].column[0];
  while (c->end[e] <= point) e++;
  return c->column[e];
}

pm_rotor pm_rotor_at(const pm_choices *c, int32_t row, int32_t column, uint64_t bits) {
  const pm_graph *const g = &c->scaling->graph;
  double before = 0;
  if (c->tree != NULL) {
    int64_t node[64];
    for (pm_run run = PM_NO_RUN; pm_next_run(g, row, &run) && run.first < column;)
      for (int32_t k = cover(c, run.first, pm_min(run.last, column - 1), node) - 1; k >= 0; k--)
        before += c->scaling->row[row] * c->tree[node[k]];
  } else {
    for (int32_t e = g->start[row]; c->column[e] != column; e++) before = c->end[e];
  }
  const double share = pm_scaled(c->scaling, row, pm_find(g, row, column));
  const double phase = (before + share * (double)(bits >> 11) * 0x1p-53) * 0x1p32;
  return pm_new_rotor(row, (uint32_t)fmin(phase, UINT32_MAX));
}
