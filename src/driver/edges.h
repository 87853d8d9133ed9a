/* Results for each edge of the user's graph. Edges are numbered as the graph has them. */
#ifndef PM_EDGES_H
#define PM_EDGES_H

#include "exact/route.h"

typedef struct {
  const pm_blocks *blocks;
  int32_t *start; /* each row's first edge */
  int32_t *place; /* the graph's own number of each of the user's columns */
} pm_edge_index;

pm_status pm_index_edges(pm_context *ctx, const pm_blocks *blocks, pm_edge_index *out);

/* Sets `probability` to 1 on the fixed rows' edges. */
void pm_mark_fixed_edges(const pm_edge_index *index, double *probability);
/* Sets `block` to `number` on the block's edges and, if `exact`, their probabilities. */
pm_status pm_mark_block_edges(pm_context *ctx, const pm_edge_index *index, const pm_survey *survey,
                              int32_t number, bool exact, int32_t *block, double *probability);

/* Adds each draw's weight, and its square, to its edges. Entries of 0 in `matching` are skipped. */
void pm_tally_edges(pm_context *ctx, const pm_edge_index *index, const int32_t *matching,
                    const double *weight, int32_t count, double *sum, double *squares);

#endif
