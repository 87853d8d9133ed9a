/* A drawing of a graph in the plane, as the order of the edges around each vertex. */
#ifndef PM_EMBEDDING_H
#define PM_EMBEDDING_H

#include "graph/graph.h"

/* Edge e has two darts: 2e at its row, and 2e + 1 at its column. */
typedef struct {
  int32_t *next, *previous; /* the darts beside each, around its vertex */
} pm_embedding;

/* The left-right test of de Fraysseix and Rosenstiehl, in linear time, for a connected sparse graph
 * with under 2^28 edges. A planar one gets its drawing, unless `out` is NULL; and then the graph
 * may also have bare vertices, other than its first row. */
pm_status pm_embed(pm_context *ctx, const pm_graph *g, bool *planar, pm_embedding *out);

#endif
