/* An excerpt of a graph without weights on its edges: one assignment, and a few more edges for each
 * row. Where all assignments have the same weight, any k of them are the k best, and an excerpt
 * usually holds far more than k. It takes time and memory for its own edges only. */
#ifndef PM_EXCERPT_H
#define PM_EXCERPT_H

#include "graph/graph.h"

typedef struct {
  bool found;      /* if not, the graph has no assignment and nothing else is set */
  bool complete;   /* it is known to hold every assignment of the graph */
  pm_assignment a; /* without its index */
  bool *used;      /* of each edge: whether the one assignment has it */
} pm_excerpt;

/* A square graph, in any form, as an assignment graph without edges: each vertex has one place. */
pm_status pm_square_sides(pm_context *ctx, int32_t n, pm_assignment *out);

/* For a square graph in any form, or a table. Each row gets `spare` more edges, or all that it
 * could use. */
pm_status pm_take_excerpt(pm_context *ctx, const pm_graph *g, double spare, pm_excerpt *out);

#endif
