/* A state of a chain as a residual graph, and the most plausible cycles in it.
 *
 * Rows are the first vertices, then columns, and last a slack vertex for all empty places. An arc
 * from a row to a column adds that pair to the state, and one from a column to a row drops it. A
 * row that loses a partner leads to the slack vertex if it may stay short, and a column that gains
 * one does if it had room; the arcs back undo those changes. Every other state differs from this
 * one by cycles of arcs. The flow on an arc is the chance, by the scaling of the weights, that its
 * pair is the other way: in the state if it is out, and out if it is in. Where the scaling has
 * converged, as much flows into each vertex as out of it, so an arc with much flow lies on
 * plausible cycles.
 *
 * The residual graph is that of network flows, and the measure of plausibility is ours. A search
 * is Dijkstra's (Numerische Mathematik 1959), and costs at most a heap operation for each arc. */
#ifndef PM_RESIDUAL_H
#define PM_RESIDUAL_H

#include "chain/chain.h"
#include "graph/graph.h"

/* What the scaled weights say of a graph. Without `edge`, a row's edges are equally likely. */
typedef struct {
  const pm_graph *graph; /* of any form */
  const void *self;
  double (*edge)(const void *self, int32_t row, int32_t k); /* the chance of a row's k-th edge */
  double (*empty)(const void *self, int32_t vertex);        /* that of having an empty place */
} pm_guide;

typedef struct {
  pm_guide guide;
  const pm_assignment *assignment; /* NULL for a square graph */
  pm_graph allowed;                /* each row's columns */
  pm_graph by_row, by_column;      /* the state's pairs */
  int32_t rows, slack;
} pm_residual;

pm_status pm_make_residual(pm_context *ctx, const pm_guide *guide, const pm_pair *pair,
                           int32_t count, pm_residual *out);

/* The flow on the arc that adds a row's k-th edge, and on the arc that drops a pair. */
double pm_adding_flow(const pm_residual *r, int32_t row, int32_t k);
double pm_dropping_flow(const pm_residual *r, pm_pair pair);

typedef struct pm_path_search pm_path_search;
pm_status pm_new_path_search(pm_context *ctx, const pm_residual *r, pm_path_search **out);

/* The path with the least sum of 1 / flow, by Dijkstra's method: about the time that a random walk
 * would wait at its arcs. That prefers a long plausible path to a short one that is not. Returns
 * each vertex's predecessor on it, and takes its work from `budget`. Only on an implicit graph,
 * whose edges may be vast in number, does it stop when that runs out; it then returns NULL, as
 * it does if there is no path. */
const int32_t *pm_plausible_path(pm_context *ctx, pm_path_search *s, int32_t from, int32_t to,
                                 double *budget);

#endif
