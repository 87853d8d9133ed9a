#include "reduce/padding.h"

#include <string.h>

#include "graph/dyadic.h"

/* A block that is far from square may still be padded with this many edges. */
static const double MOST_ADDED_EDGES = 1e6;
/* Weights that came as logs become doubles only if those of each row lie within this factor. */
static const double LEAST_RATIO = 1e-250;

static bool is_transposed(const pm_assignment *a) { return 2 * a->rows > a->vertices; }

/* The weights of a row of the square so far, as ratios to the first. */
typedef struct {
  pm_wide first;
  bool in_range, even;
} row_check;

static void check_weight(row_check *c, pm_wide weight) {
  if (c->first.mantissa == 0) c->first = weight;
  const double ratio = pm_narrow(pm_wide_div(weight, c->first));
  c->in_range = c->in_range && ratio >= LEAST_RATIO && ratio <= 1 / LEAST_RATIO;
  c->even = c->even && ratio == 1;
}

pm_padding_size pm_size_padding(const pm_block *block) {
  const pm_assignment *const a = block->graph.assignment;
  const pm_padding_size none = {0};
  if (a == NULL) return none;
  const pm_side served = pm_side_of(a, !is_transposed(a)),
                optional = pm_side_of(a, is_transposed(a));
  row_check check = {.in_range = true, .even = true};
  double entries = 0; /* of an added row */
  for (int32_t v = optional.from; v < optional.to; v++) {
    if (a->takes[v] != 1) return none;
    if (!pm_is_optional(a, v)) continue;
    check_weight(&check, a->alone[v]);
    entries++;
  }
  for (int32_t v = served.from; v < served.to; v++) {
    if (a->takes[v] != 1 || pm_is_optional(a, v)) return none;
    check.first = (pm_wide){0, 0};
    for (int32_t k = a->first[v]; a->weight != NULL && k < a->first[v + 1]; k++)
      check_weight(&check, a->weight[a->edge[k]]);
  }
  const int32_t added = pm_side_size(optional) - pm_side_size(served);
  if (added * entries > fmax(a->edges, MOST_ADDED_EDGES) || (a->from_logs && !check.in_range))
    return none;
  return (pm_padding_size){added, a->edges + added * entries, added * entries <= a->edges,
                           check.even};
}

/* The square while its rows are written. */
typedef struct {
  pm_padding *padding;
  int32_t *start, *column, rows, edges;
  double *weight;
  pm_wide row_unit;
} writer;

static void add_entry(writer *w, int32_t column, pm_wide weight) {
  if (w->padding->source->from_logs && w->edges == w->start[w->rows]) {
    w->row_unit = weight;
    w->padding->unit = pm_wide_mul(w->padding->unit, weight);
  }
  w->column[w->edges] = column;
  w->weight[w->edges++] = pm_narrow(pm_wide_div(weight, w->row_unit));
}

static void write_rows(pm_context *ctx, writer *w) {
  const pm_padding *const p = w->padding;
  const pm_assignment *const a = p->source;
  const pm_side served = pm_side_of(a, !p->transposed), optional = pm_side_of(a, p->transposed);
  for (int32_t v = served.from; v < served.to; v++, w->start[++w->rows] = w->edges)
    for (int32_t k = a->first[v]; k < a->first[v + 1]; k++, pm_tick(ctx, 10))
      add_entry(w, pm_other_end(a, a->edge[k], v) - optional.from, pm_edge_weight(a, a->edge[k]));
  for (int32_t k = 0; k < p->added; k++, w->start[++w->rows] = w->edges)
    for (int32_t v = optional.from; v < optional.to; v++, pm_tick(ctx, 5))
      if (pm_is_optional(a, v)) add_entry(w, v - optional.from, a->alone[v]);
}

pm_status pm_pad(pm_context *ctx, const pm_block *block, pm_padding *out) {
  const pm_assignment *const a = block->graph.assignment;
  const pm_padding_size size = pm_size_padding(block);
  const int32_t n = block->graph.n;
  writer w = {.padding = out, .row_unit = {1, 0}};
  int32_t *column;
  *out = (pm_padding){
      .source = a, .added = size.added, .transposed = is_transposed(a), .unit = {1, 0}};
  PM_NEW(ctx, w.start, n + 1.0);
  PM_NEW(ctx, w.column, size.edges);
  PM_NEW(ctx, w.weight, size.edges);
  PM_NEW(ctx, column, n);
  write_rows(ctx, &w);
  out->square.graph = (pm_graph){
      .form = PM_SPARSE, .n = n, .start = w.start, .column = w.column, .weight = w.weight};
  PM_TRY(pm_recognise(ctx, &out->square));
  if (out->square.graph.weight == NULL) pm_free(ctx, w.weight);
  for (int32_t j = 0; j < n; j++) column[pm_label(out->square.column, j)] = j;
  out->column = column;
  return PM_OK;
}

pm_wide pm_padding_factor(const pm_padding *p) {
  pm_wide factor = p->unit;
  for (int32_t k = 2; k <= p->added; k++) factor = pm_wide_div(factor, pm_widen(k));
  return factor;
}

pm_wide pm_unpad_count(const pm_padding *p, pm_wide count) {
  for (int32_t i = 0; p->square.row_factor != NULL && i < p->square.graph.n; i++)
    count = pm_wide_mul(count, pm_widen(p->square.row_factor[i]));
  return pm_wide_mul(count, pm_padding_factor(p));
}

/* Moves the powers of two from a whole number into `shift`. */
static void make_odd(mpz_ptr x, int64_t *shift) {
  const mp_bitcnt_t zeros = mpz_sgn(x) == 0 ? 0 : mpz_scan1(x, 0);
  mpz_tdiv_q_2exp(x, x, zeros);
  *shift += (int64_t)zeros;
}

/* The total is a whole number times a power of two, so the odd part of k! divides the count. */
pm_status pm_unpad_digits(pm_context *ctx, const pm_padding *p, mpz_ptr count, int64_t *shift) {
  const double *const row_factor = p->square.row_factor;
  const int32_t factors = row_factor == NULL ? 0 : p->square.graph.n;
  mpz_ptr factor;
  int64_t twos = 0;
  PM_TRY(pm_new_integers(ctx, factors + INT64_C(1), &factor));
  PM_TRY(pm_reserve(ctx, 64.0 * p->square.graph.n + (double)mpz_sizeinbase(count, 2)));
  mpz_swap(factor, count);
  for (int32_t i = 0; i < factors; i++) {
    const int32_t lowest = pm_lowest_bit(row_factor[i]);
    pm_dyadic_integer(factor + 1 + i, row_factor[i], lowest);
    *shift += lowest;
  }
  pm_integer_product(ctx, factor, factors + INT64_C(1));
  mpz_fac_ui(count, (unsigned long)p->added);
  make_odd(count, &twos);
  make_odd(factor, shift);
  mpz_divexact(count, factor, count);
  *shift = mpz_sgn(count) == 0 ? 0 : *shift - twos;
  pm_free(ctx, factor);
  return PM_OK;
}

void pm_unpad_edges(pm_context *ctx, const pm_padding *p, const double *probability,
                    double *expected) {
  const pm_assignment *const a = p->source;
  const pm_graph *const g = &p->square.graph;
  double *const empty = expected + a->edges + pm_side_of(a, p->transposed).from;
  for (int32_t i = 0; i < g->n; i++)
    for (int32_t k = 0, degree = pm_degree(g, i); k < degree; k++, pm_tick(ctx, 20)) {
      const int32_t j = pm_label(p->square.column, pm_column(g, i, k));
      if (i >= g->n - p->added) empty[j] += *probability++;
      else
        expected[p->transposed ? pm_find_edge(a, j, i) : pm_find_edge(a, i, j)] += *probability++;
    }
}

void pm_pad_assignment(const pm_padding *p, const int32_t *partner, uint64_t seed,
                       int32_t *column_of) {
  const int32_t n = p->square.graph.n, served = n - p->added;
  int32_t *const taken = memset(column_of + n, 0, (size_t)n * sizeof *column_of);
  pm_random random = pm_stream(seed, 0);
  for (int32_t i = 0; i < p->source->rows; i++) {
    if (partner[i] < 0) continue;
    const int32_t j = p->column[p->transposed ? i : partner[i]];
    column_of[p->transposed ? partner[i] : i] = j;
    taken[j] = true;
  }
  for (int32_t j = 0, row = served; j < n; j++) {
    if (taken[j]) continue;
    const int32_t other = served + pm_below(&random, row - served + 1); /* a growing shuffle */
    column_of[row++] = column_of[other];
    column_of[other] = j;
  }
}

typedef struct {
  const pm_padding *padding;
  pm_block view;
  pm_sampler inner;
  uint64_t seed;
} unpadded;

/* Scratch for a batch of the square's matchings, and then for its sampler. */
static void *carve(const unpadded *u, pm_arena *arena, int32_t **matching) {
  *matching = pm_carve(arena, (int64_t)u->view.graph.n * PM_LANES, sizeof **matching);
  return pm_carve(arena, 1, u->inner.scratch);
}

static void draw(const void *self, const pm_batch *batch) {
  const unpadded *const u = self;
  const pm_padding *const p = u->padding;
  const int32_t n = u->view.graph.n, *const place = p->source->place;
  pm_batch own = *batch;
  own.scratch = carve(u, PM_ARENA(batch->scratch), &own.matching);
  own.row = u->view.row;
  own.column = u->view.column;
  own.stride = batch->count;
  /* A draw that dies leaves some rows at 0. */
  if (batch->matching == NULL) own.matching = NULL;
  else memset(own.matching, 0, (size_t)n * (size_t)batch->count * sizeof *own.matching);
  u->inner.draw(u->inner.self, &own);
  for (int32_t i = 0; own.matching != NULL && i < n - p->added; i++)
    for (int32_t lane = 0; lane < batch->count; lane++) {
      const int32_t j = own.matching[i * own.stride + lane] - 1;
      if (j >= 0) pm_place(batch, lane, place[p->transposed ? j : i], p->transposed ? i : j);
    }
}

static double weigh(const void *self, const int32_t *partner, void *scratch, pm_context *poll) {
  const unpadded *const u = self;
  const int32_t n = u->view.graph.n;
  int32_t *column_of;
  void *const rest = carve(u, PM_ARENA(scratch), &column_of);
  int32_t *const in_view = column_of + n;
  pm_pad_assignment(u->padding, partner, u->seed, column_of);
  for (int32_t i = 0; i < n; i++) in_view[i] = column_of[pm_label(u->view.row, i)];
  return u->inner.weigh(u->inner.self, in_view, rest, poll);
}

pm_status pm_unpad_sampler(pm_context *ctx, const pm_padding *p, const pm_block *view,
                           uint64_t seed, pm_sampler *sampler) {
  pm_arena arena = {0};
  int32_t *matching;
  unpadded *u;
  PM_NEW(ctx, u, 1);
  *u = (unpadded){p, *view, *sampler, seed};
  carve(u, &arena, &matching);
  sampler->self = u;
  sampler->draw = draw;
  sampler->weigh = u->inner.weigh == NULL ? NULL : weigh;
  sampler->scratch = arena.used;
  if (!sampler->unweighted) sampler->log_factor += pm_wide_log(pm_padding_factor(p));
  return PM_OK;
}
