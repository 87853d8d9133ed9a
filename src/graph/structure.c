#include "graph/structure.h"

#include "base/sort.h"
#include "graph/levels.h"
#include "graph/matching.h"

/* A block in the exclusion form with no more edges than this lists them. */
static const double FEW_EDGES = 2e4;

pm_status pm_block_matching(pm_context *ctx, const pm_block *block, const int32_t **row_of) {
  pm_matching m;
  if ((*row_of = block->row_of) != NULL) return PM_OK;
  PM_TRY(pm_match(ctx, &block->graph, &m));
  *row_of = m.row_of;
  return PM_OK;
}

pm_graph pm_band_of(const pm_block *block) {
  const pm_graph *const g = &block->graph;
  if (block->band_rows == NULL) return *g;
  return (pm_graph){.form = PM_BAND,
                    .n = g->n,
                    .s = g->n - 1 - g->first[block->band_rows[g->n - 1]],
                    .t = g->last[block->band_rows[0]]};
}

pm_status pm_band_view(pm_context *ctx, const pm_block *block, pm_block *out) {
  *out = *block;
  if (block->band_rows == NULL) return PM_OK;
  int32_t *row;
  PM_NEW(ctx, row, block->graph.n);
  for (int32_t k = 0; k < block->graph.n; k++) row[k] = pm_label(block->row, block->band_rows[k]);
  *out = (pm_block){.graph = pm_band_of(block), .row = row, .column = block->column};
  return PM_OK;
}

static pm_status take_out_row_factors(pm_context *ctx, pm_block *block) {
  pm_graph *const g = &block->graph;
  if (g->weight == NULL) return PM_OK;
  for (int32_t i = 0; i < g->n; i++)
    for (int32_t e = g->start[i] + 1; e < g->start[i + 1]; e++)
      if (g->weight[e] != g->weight[e - 1]) return PM_OK;
  double *factor;
  PM_NEW(ctx, factor, g->n);
  for (int32_t i = 0; i < g->n; i++) factor[i] = g->weight[g->start[i]];
  block->row_factor = factor;
  g->weight = NULL;
  return PM_OK;
}

/* Finds the ends of each row with column j put at place[j]; true if no row has a gap. */
static bool find_runs(const pm_graph *g, const int32_t *place, int32_t *first, int32_t *last) {
  for (int32_t i = 0; i < g->n; i++) {
    first[i] = g->n;
    last[i] = -1;
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++) {
      first[i] = pm_min(first[i], place[g->column[e]]);
      last[i] = pm_max(last[i], place[g->column[e]]);
    }
    if (last[i] - first[i] + 1 != pm_degree(g, i)) return false;
  }
  return true;
}

typedef enum { AS_GIVEN, BY_DEGREE, BY_LEVEL } arrangement;

/* Degrees line up the columns of any staircase, and levels those of a shuffled band. */
static pm_status arrange_columns(pm_context *ctx, const pm_graph *g, arrangement way,
                                 int32_t **order) {
  if (way == BY_LEVEL) {
    pm_graph transpose;
    pm_levels levels;
    PM_TRY(pm_transpose(ctx, g, &transpose, NULL));
    PM_TRY(pm_find_levels(ctx, g, &transpose, &levels));
    *order = levels.columns;
    return PM_OK;
  }
  PM_TRY(pm_identity(ctx, g->n, order));
  if (way == AS_GIVEN) return PM_OK;
  int32_t *degree;
  PM_NEW(ctx, degree, g->n);
  for (int32_t e = 0; e < g->start[g->n]; e++) degree[g->column[e]]++;
  return pm_sort_by(ctx, *order, g->n, degree, g->n);
}

/* If the rows are runs of at most d columns, a step from column to row to column moves less than d
 * places. Most large graphs break that within a few steps. */
static pm_status spreads_too_fast(pm_context *ctx, const pm_block *block, bool *out) {
  const pm_graph *const g = &block->graph;
  int32_t *queue, longest = 0, size = 1;
  bool *seen;
  PM_NEW(ctx, queue, g->n);
  PM_NEW(ctx, seen, g->n);
  for (int32_t i = 0; i < g->n; i++) longest = pm_max(longest, pm_degree(g, i));
  seen[0] = true;
  for (int32_t head = 0, steps = 1; head < size && !*out; steps++) {
    for (const int32_t end = size; head < end; head++) {
      const int32_t i = block->row_of[queue[head]];
      for (int32_t e = g->start[i]; e < g->start[i + 1]; e++)
        if (!seen[g->column[e]]) seen[queue[size++] = g->column[e]] = true;
      pm_tick(ctx, 10.0 * pm_degree(g, i));
    }
    *out = size > 1 + 2.0 * steps * (longest - 1);
  }
  pm_free(ctx, queue);
  pm_free(ctx, seen);
  return PM_OK;
}

static pm_status find_intervals(pm_context *ctx, pm_block *block) {
  const pm_graph g = block->graph;
  const uint64_t start = pm_mark(ctx);
  int32_t *first, *last, *column, *place, *order;
  bool spreads = block->contiguous = false;
  if (block->row_of != NULL) PM_TRY(spreads_too_fast(ctx, block, &spreads));
  if (spreads) return PM_OK;
  PM_NEW(ctx, first, g.n);
  PM_NEW(ctx, last, g.n);
  PM_NEW(ctx, column, g.n);
  for (arrangement way = AS_GIVEN; way <= BY_LEVEL && !block->contiguous; way++) {
    const uint64_t mark = pm_mark(ctx);
    PM_TRY(arrange_columns(ctx, &g, way, &order));
    PM_NEW(ctx, place, g.n);
    for (int32_t k = 0; k < g.n; k++) {
      place[order[k]] = k;
      column[k] = pm_label(block->column, order[k]);
    }
    block->contiguous = find_runs(&g, place, first, last);
    pm_release(ctx, mark);
  }
  if (!block->contiguous || g.weight != NULL) {
    pm_release(ctx, start);
    return PM_OK;
  }
  block->column = column;
  block->row_of = NULL;
  block->graph = (pm_graph){.form = PM_INTERVAL, .n = g.n, .first = first, .last = last};
  return PM_OK;
}

static pm_status find_band(pm_context *ctx, pm_block *block) {
  const pm_graph *const g = &block->graph;
  int32_t *order;
  PM_TRY(pm_interval_order(ctx, g, false, &order));
  block->band_rows = order;
  const pm_graph band = pm_band_of(block);
  bool fits = true, in_place = true;
  for (int32_t k = 0; k < g->n && fits; k++) {
    fits = g->first[order[k]] == pm_first(&band, k) && g->last[order[k]] == pm_last(&band, k);
    in_place = in_place && order[k] == k;
  }
  if (fits && !in_place) return PM_OK;
  if (fits) block->graph = band;
  block->band_rows = NULL;
  pm_free(ctx, order);
  return PM_OK;
}

static pm_status find_staircase(pm_context *ctx, pm_block *block) {
  const pm_graph *const g = &block->graph;
  if (g->form == PM_BAND && pm_max(g->s, g->t) < g->n - 1) return PM_OK;
  int32_t *order, *degree;
  PM_TRY(pm_reserve(ctx, 16.0 * g->n));
  PM_TRY(pm_identity(ctx, g->n, &order));
  PM_NEW(ctx, degree, g->n);
  for (int32_t i = 0; i < g->n; i++) degree[i] = pm_degree(g, i);
  PM_TRY(pm_sort_by(ctx, order, g->n, degree, g->n));
  pm_free(ctx, degree);
  for (int32_t k = 1; k < g->n; k++)
    if (pm_first(g, order[k]) > pm_first(g, order[k - 1]) ||
        pm_last(g, order[k]) < pm_last(g, order[k - 1])) {
      pm_free(ctx, order);
      return PM_OK;
    }
  block->nested = order;
  return PM_OK;
}

/* The exclusion form is kept only where it saves much: every method takes the other forms. */
static pm_status leave_exclusion(pm_context *ctx, pm_block *block) {
  const pm_graph g = block->graph;
  const double edges = pm_edge_count(&g);
  if (edges == (double)g.n * g.n)
    block->graph = (pm_graph){.form = PM_BAND, .n = g.n, .s = g.n - 1, .t = g.n - 1};
  else if (edges <= FEW_EDGES || edges <= g.start[g.n]) return pm_as_sparse(ctx, &g, &block->graph);
  return PM_OK;
}

pm_status pm_recognise(pm_context *ctx, pm_block *block) {
  if (block->graph.form == PM_EXCLUSION) PM_TRY(leave_exclusion(ctx, block));
  block->contiguous = block->graph.form != PM_EXCLUSION;
  if (block->graph.form == PM_SPARSE) {
    PM_TRY(take_out_row_factors(ctx, block));
    PM_TRY(find_intervals(ctx, block));
  }
  if (block->graph.form == PM_SPARSE || block->graph.form == PM_EXCLUSION) return PM_OK;
  if (block->graph.form == PM_INTERVAL) PM_TRY(find_band(ctx, block));
  return find_staircase(ctx, block);
}

double pm_log_row_factors(const pm_block *block) {
  double sum = 0;
  for (int32_t i = 0; block->row_factor != NULL && i < block->graph.n; i++)
    sum += log(fabs(block->row_factor[i]));
  return sum;
}
