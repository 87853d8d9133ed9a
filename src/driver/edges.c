#include "driver/edges.h"

#include "base/sort.h"
#include "driver/assigned.h"
#include "exact/solve.h"

pm_status pm_index_edges(pm_context *ctx, const pm_blocks *blocks, pm_edge_index *out) {
  const pm_graph *const g = &blocks->graph;
  if (pm_edge_count(g) > INT32_MAX) return PM_TOO_LARGE;
  out->blocks = blocks;
  out->count = (int32_t)pm_edge_count(g);
  if (g->form == PM_ASSIGNMENT) {
    out->count += g->assignment->vertices;
    return PM_OK;
  }
  PM_NEW(ctx, out->start, g->n + 1.0);
  PM_NEW(ctx, out->place, g->n);
  for (int32_t k = 0; k < g->n; k++) {
    out->start[k + 1] = out->start[k] + pm_degree(g, k);
    out->place[pm_label(blocks->label, k)] = k;
  }
  return PM_OK;
}

static int32_t edge_number(const pm_edge_index *index, int32_t row, int32_t column) {
  const pm_assignment *const a = index->blocks->graph.assignment;
  /* There, an ordinary block's rows are places. */
  if (a != NULL) return pm_find_edge(a, pm_rank(a->place, a->rows, row + 1) - 1, column);
  return index->start[row] + pm_find(&index->blocks->graph, row, index->place[column]);
}

void pm_mark_fixed_edges(const pm_edge_index *index, double *probability) {
  const pm_blocks *const b = index->blocks;
  if (b->graph.form == PM_ASSIGNMENT) pm_mark_settled(b, probability);
  for (int32_t k = 0; k < b->fixed_count; k++)
    probability[edge_number(index, b->fixed[k],
                            pm_label(b->label, b->matching.column_of[b->fixed[k]]))] = 1;
}

pm_status pm_mark_block_edges(pm_context *ctx, const pm_edge_index *index, const pm_survey *survey,
                              int32_t number, bool exact, int32_t *block, double *probability) {
  const pm_block *const own = survey->block;
  if (own->graph.form == PM_ASSIGNMENT)
    return pm_mark_assignment(ctx, index->blocks, survey, number, exact, block, probability);
  const uint64_t mark = pm_mark(ctx);
  pm_graph g;
  double *found;
  PM_TRY(pm_as_sparse(ctx, &own->graph, &g));
  PM_NEW(ctx, found, g.start[g.n]);
  if (exact) PM_TRY(pm_exact_edges(ctx, survey, &g, found));
  for (int32_t i = 0; i < g.n; i++) {
    for (int32_t e = g.start[i]; e < g.start[i + 1]; e++) {
      const int32_t at =
          edge_number(index, pm_label(own->row, i), pm_label(own->column, g.column[e]));
      block[at] = number;
      probability[at] = found[e];
    }
    pm_tick(ctx, 20.0 * pm_degree(&g, i));
  }
  pm_release(ctx, mark);
  return PM_OK;
}

/* Of one row's edge to a column. */
typedef struct {
  double group, sum, squares;
} column_tally;

static void tally_row(const pm_edge_draws *d, const int32_t *column, column_tally *tally) {
  for (int32_t from = 0; from < d->count; from += d->group) {
    const int32_t to = pm_min(from + d->group, d->count);
    for (int32_t k = from; k < to; k++) tally[column[k]].group += d->weight[k];
    for (int32_t k = from; k < to; k++) {
      column_tally *const t = tally + column[k];
      *t = (column_tally){0, t->sum + t->group, t->squares + t->group * t->group};
    }
  }
}

pm_status pm_tally_edges(pm_context *ctx, const pm_edge_index *index, const pm_edge_draws *draws,
                         double *sum, double *squares) {
  column_tally *tally;
  if (index->blocks->graph.form == PM_ASSIGNMENT)
    return pm_tally_assignments(ctx, index->blocks, draws, sum, squares);
  PM_NEW(ctx, tally, index->blocks->graph.n + 1.0);
  for (int32_t i = 0; i < index->blocks->graph.n; i++) {
    const int32_t *const column = draws->matching + (int64_t)i * draws->count;
    tally_row(draws, column, tally);
    for (int32_t k = 0; k < draws->count; k++) {
      if (column[k] == 0 || tally[column[k]].sum == 0) continue;
      const int32_t at = edge_number(index, i, column[k] - 1);
      sum[at] += tally[column[k]].sum;
      squares[at] += tally[column[k]].squares;
      tally[column[k]] = (column_tally){0};
    }
    pm_tick(ctx, 10.0 * draws->count);
  }
  pm_free(ctx, tally);
  return PM_OK;
}
