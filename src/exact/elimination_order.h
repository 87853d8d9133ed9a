/* An elimination order for a connected assignment graph: an order of its vertices, and with them of
 * its edges, that keeps the table of exact/elimination.h small.
 *
 * Each vertex in turn is opened, and its edges to the vertices before it are offered. A vertex
 * closes after its last edge. A state gives each open vertex its number of edges so far, and is
 * numbered with those as its digits; the vertex opened last has the highest digit.
 *
 * The best order is a weighted form of pathwidth, which is NP-hard, so the search is a greedy
 * heuristic of our own. Among a few neighbours of the open vertices, it opens the one that leaves
 * the fewest states, and it tries again from other starts. Any order gives the same answer, so a
 * poor one costs only time and memory. A try takes linear time, since at most 30 vertices are open.
 * The search stops at the latest when it has cost a quarter of what its best order would. Its
 * random stream is fixed, so the order does not depend on the user's seed. */
#ifndef PM_ELIMINATION_ORDER_H
#define PM_ELIMINATION_ORDER_H

#include "graph/assignment.h"

typedef enum { PM_OPEN_VERTEX, PM_OFFER_EDGE, PM_CLOSE_VERTEX } pm_act;

/* An edge joins the highest digit to the one described here. */
typedef struct {
  pm_act act;
  int32_t item;          /* the vertex or the edge */
  int32_t states;        /* with the vertex open */
  int32_t stride, radix; /* of its digit */
  int32_t top;           /* the stride of the highest */
  int32_t least;         /* the lowest value of its digit with which the vertex may close */
  int64_t record;        /* the shares that earlier steps keep */
} pm_elimination_step;

typedef struct {
  const pm_assignment *graph;
  pm_elimination_step *step;
  int32_t steps, widest;
  double shares; /* the number of additions; draws keep the share of a term in each */
} pm_elimination_order;

/* The best that a search of about `effort` finds, or NULL if all have over 2^30 states. */
pm_status pm_find_elimination_order(pm_context *ctx, const pm_assignment *a, double effort,
                                    const pm_elimination_order **out);

#endif
