/* A drawing of a graph in the plane, as the order of the edges around each vertex. It is found by
 * the left-right planarity test of de Fraysseix and Rosenstiehl, which Brandes describes in full
 * (The Left-Right Planarity Test, 2009).
 *
 * A depth-first search splits the edges into a tree and back edges. The graph is planar exactly
 * when each back edge can be put on the left or the right of the tree so that no two conflict. A
 * second search finds those sides, and a third turns them into the drawing. The cost is linear. */
#ifndef PM_EMBEDDING_H
#define PM_EMBEDDING_H

#include "graph/graph.h"

/* Edge e has two darts: 2e at its row, and 2e + 1 at its column. */
typedef struct {
  int32_t *next, *previous; /* the darts beside each, around its vertex */
} pm_embedding;

/* The graph is connected and sparse, with under 2^28 edges. A planar one gets its drawing, unless
 * `out` is NULL; in that case it may also have vertices without edges, except its first row. */
pm_status pm_embed(pm_context *ctx, const pm_graph *g, bool *planar, pm_embedding *out);

#endif
