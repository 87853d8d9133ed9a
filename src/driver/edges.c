#include "driver/edges.h"

#include "exact/solve.h"

pm_status pm_index_edges(pm_context *ctx, const pm_blocks *blocks, pm_edge_index *out) {
  const pm_graph *const g = &blocks->graph;
  if (pm_edge_count(g) > INT32_MAX) return PM_TOO_LARGE;
  out->blocks = blocks;
  PM_NEW(ctx, out->start, g->n + 1.0);
  PM_NEW(ctx, out->place, g->n);
  for (int32_t k = 0; k < g->n; k++) {
    out->start[k + 1] = out->start[k] + pm_degree(g, k);
    out->place[pm_label(blocks->label, k)] = k;
  }
  return PM_OK;
}

static int32_t edge_number(const pm_edge_index *index, int32_t row, int32_t column) {
  return index->start[row] + pm_find(&index->blocks->graph, row, index->place[column]);
}

void pm_mark_fixed_edges(const pm_edge_index *index, double *probability) {
  const pm_blocks *const b = index->blocks;
  for (int32_t k = 0; k < b->fixed_count; k++)
    probability[edge_number(index, b->fixed[k],
                            pm_label(b->label, b->matching.column_of[b->fixed[k]]))] = 1;
}

pm_status pm_mark_block_edges(pm_context *ctx, const pm_edge_index *index, const pm_survey *survey,
                              int32_t number, bool exact, int32_t *block, double *probability) {
  const pm_block *const own = survey->block;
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

void pm_tally_edges(pm_context *ctx, const pm_edge_index *index, const int32_t *matching,
                    const double *weight, int32_t count, double *sum, double *squares) {
  for (int32_t i = 0; i < index->blocks->graph.n; i++, matching += count) {
    for (int32_t draw = 0; draw < count; draw++) {
      if (matching[draw] == 0 || weight[draw] == 0) continue;
      const int32_t at = edge_number(index, i, matching[draw] - 1);
      sum[at] += weight[draw];
      squares[at] += weight[draw] * weight[draw];
    }
    pm_tick(ctx, 20.0 * count);
  }
}
