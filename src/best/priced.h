/* A best assignment with its prices (best/network.h), in the form that reduce/negligible.h uses.
 * The priced log weights are 0 or more on all that the assignment uses, and 0 or less on all that
 * it could add. An included pair may have any. */
#ifndef PM_PRICED_H
#define PM_PRICED_H

#include "graph/flow.h"

typedef struct {
  /* The given graph, but with no more places at a vertex than it has edges. That divides the weight
   * of every assignment by one constant. */
  pm_assignment graph;
  double *log_edge, *log_alone, *price;
  pm_flow flow;
  int32_t *empty; /* the places of each vertex that stay empty */
} pm_best;

static inline double pm_priced_edge(const pm_best *b, int32_t e) {
  return b->log_edge[e] + b->price[b->graph.row[e]] + b->price[pm_column_vertex(&b->graph, e)];
}

/* -INFINITY for a vertex that is not optional. */
static inline double pm_priced_alone(const pm_best *b, int32_t v) {
  return b->log_alone[v] + b->price[v];
}

/* Sets rough prices, under which each row's best choice has a priced log weight of 0. The
 * graph must have positive weights, and an assignment. */
pm_status pm_start_best(pm_context *ctx, const pm_assignment *a, pm_best *out);

/* Finds the assignment and its true prices, or returns PM_TOO_LARGE once it has taken more than
 * `limit` work. */
pm_status pm_find_best(pm_context *ctx, double limit, pm_best *b);

#endif
