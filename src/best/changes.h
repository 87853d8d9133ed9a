/* The cheap changes to a best assignment, as a small directed graph.
 *
 * Any other assignment differs from the best by cycles of its residual graph (graph/flow.h). Let an
 * arc cost the priced log weight that it loses (best/network.h). No cost is below 0, and the costs
 * of the cycles add up to the loss: the amount by which the other assignment's log weight is lower.
 * So an assignment whose loss is at most some limit uses no arc that costs more. Those arcs are
 * left out, and so are all that then lie on no cheap cycle (best/trim.h). This takes one pass over
 * the edges. */
#ifndef PM_CHANGES_H
#define PM_CHANGES_H

#include "best/network.h"
#include "best/trim.h"

typedef struct {
  int32_t tail, head;
  double cost;
} pm_change;

/* Each arc has a twin, which undoes it. */
typedef struct {
  int32_t vertices, arcs;
  int32_t *start; /* the arcs that leave v are from start[v] to before start[v + 1] */
  pm_change *arc;
  int32_t *room; /* of each arc: how many times it can be followed */
  int32_t *twin;
  int32_t *edge; /* of each arc: the first in `run` of those that it changes, or PM_NO_EDGE */
  pm_edge_run *run;
  int32_t edges; /* at most */
  double limit;  /* no assignment that is left out has a smaller loss; INFINITY if none is */
} pm_changes;

/* Adds the edges that an arc changes to a list of `count`, and returns its new length. */
static inline int32_t pm_add_changed_edges(const pm_changes *g, int32_t arc, int32_t *edge,
                                           int32_t count) {
  for (int32_t k = g->edge[arc]; k != PM_NO_EDGE; k = g->run[k].next)
    edge[count++] = g->run[k].edge;
  return count;
}

/* The most that is kept. */
typedef struct {
  double a_row;  /* unused edges for each row, besides one for each partner that it has */
  double costly; /* arcs that cost more than 0, but for ties */
  double limit;  /* loss */
} pm_change_size;

/* For a network without caps that holds a best flow. */
pm_status pm_list_changes(pm_context *ctx, const pm_flow_network *n, pm_change_size size,
                          pm_changes *out);

#endif
