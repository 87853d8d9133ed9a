/* Results for each edge of the user's graph. Edges are numbered as the graph has them. */
#ifndef PM_EDGES_H
#define PM_EDGES_H

#include "exact/route.h"

typedef struct {
  const pm_blocks *blocks;
  int32_t count;
  int32_t *start; /* each row's first edge */
  int32_t *place; /* the graph's own number of each of the user's columns */
} pm_edge_index;

pm_status pm_index_edges(pm_context *ctx, const pm_blocks *blocks, pm_edge_index *out);

/* Sets `probability` to 1 on the fixed rows' edges. */
void pm_mark_fixed_edges(const pm_edge_index *index, double *probability);
/* Sets `block` to `number` on the block's edges and, if `exact`, their probabilities. */
pm_status pm_mark_block_edges(pm_context *ctx, const pm_edge_index *index, const pm_survey *survey,
                              int32_t number, bool exact, int32_t *block, double *probability);

typedef struct {
  const int32_t *matching; /* column-major, a draw in each row; entries of 0 are skipped */
  const double *weight;
  int32_t count, group; /* draws in all, and in each independent group */
} pm_edge_draws;

/* Adds each group's weight on an edge, and its square, to that edge. */
pm_status pm_tally_edges(pm_context *ctx, const pm_edge_index *index, const pm_edge_draws *draws,
                         double *sum, double *squares);

#endif
