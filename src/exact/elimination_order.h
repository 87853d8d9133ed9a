/* The plan of an elimination: an order of the edges that keeps few vertices open.
 *
 * A vertex is open from its first edge to its last. A state gives each open vertex its number of
 * edges so far, and is numbered with those as its digits. The vertex opened last has the highest.
 */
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
  int64_t record;        /* the shares that earlier steps keep */
} pm_elimination_step;

typedef struct {
  const pm_assignment *graph;
  pm_elimination_step *step;
  int32_t steps, widest;
  double shares; /* one for each sum of two terms */
} pm_elimination_order;

/* The best that a search of about `effort` finds, or NULL if all have over 2^30 states. */
pm_status pm_find_elimination_order(pm_context *ctx, const pm_assignment *a, double effort,
                                    const pm_elimination_order **out);

#endif
