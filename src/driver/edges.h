/* Results for each edge of the user's graph. Edges are numbered as the graph has them. An
 * assignment graph or a pool has an entry for each vertex after them, for its empty places. */
#ifndef PM_EDGES_H
#define PM_EDGES_H

#include "plan/survey.h"
#include "reduce/blocks.h"

typedef struct {
  const pm_blocks *blocks;
  int32_t count; /* of entries */
  /* For a square graph: */
  int32_t *start;  /* each row's first edge */
  int32_t *column; /* the graph's own number of each of the user's columns */
  /* For an assignment graph, a listed pool, or a table with a rule on its loops: */
  const pm_assignment *listed; /* its edges; a table's example has the included pairs */
  int32_t *places; /* of each vertex in its block, if it may leave some empty there; else 0 */
} pm_edge_index;

pm_status pm_index_edges(pm_context *ctx, const pm_blocks *blocks, pm_edge_index *out);

/* `column` is the user's number. It is -1 in a pool if the column is the lower of the two. */
int32_t pm_edge_number(const pm_edge_index *index, int32_t row, int32_t column);

/* A block has a result for each of its edges and vertices, in the order of pm_route. These give
 * their number, and the graph's entry for each, which is -1 for a vertex that has no empty places.
 */
int32_t pm_count_entries(const pm_block *block);
void pm_number_entries(pm_context *ctx, const pm_edge_index *index, const pm_block *block,
                       int32_t *entry);

/* Enters what every matching has: its fixed edges, and the places that are always empty. `expected`
 * is 0 on entry. */
void pm_mark_fixed_edges(const pm_edge_index *index, double *expected);
/* Sets `block` to `number` on the block's entries and, if `exact`, adds their expected values. */
pm_status pm_mark_block_edges(pm_context *ctx, const pm_edge_index *index, const pm_survey *survey,
                              int32_t number, bool exact, int32_t *block, double *expected);

#endif
