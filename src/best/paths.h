/* Successive shortest paths with prices: the Hungarian method in the form of Jonker and Volgenant
 * (Computing 1987), with several places, empty places and caps. best/network.h defines the terms.
 *
 * An active vertex with a need looks for the cheapest alternating path by Dijkstra's method. The
 * path adds flow to an edge at each active vertex, and takes flow from one at each passive vertex;
 * a step costs the priced log weight that it loses. It ends at a passive vertex with a need, or by
 * changing what some vertex leaves empty. The prices of the vertices that were nearer than its end
 * then move, so that the path costs nothing and complementary slackness still holds. The edges that
 * are not on a shortlist wait in the heap as one entry, at the least cost that they could have.
 *
 * A search takes O(edges log(vertices)) at worst, and without caps there is at most one for each
 * place. Most searches end after a few steps. */
#ifndef PM_PATHS_H
#define PM_PATHS_H

#include "base/frontier.h"
#include "best/network.h"

typedef struct {
  pm_flow_network *n;
  pm_frontier frontier; /* each vertex is reached `via` another, */
  pm_flow_link *step;   /* by this link of the other's */
  /* Of each active vertex: whether complementary slackness may fail there. No path enters it. */
  bool *stale;
  double *moved; /* of each vertex: how far the searches have moved its price */
  int32_t root, end;
  double length; /* of the cheapest whole path so far */
} pm_paths;

pm_status pm_new_paths(pm_context *ctx, pm_flow_network *n, pm_paths *out);

/* Makes a stale vertex fit for paths. Its price is set so that the best that it could add has a
 * priced log weight of 0, and it gives up all that is worse. */
pm_status pm_level_vertex(pm_context *ctx, pm_paths *p, int32_t v);

/* Lowers the need of an active vertex to `left`, or returns PM_TOO_LARGE once the context has spent
 * more than `deadline`. If no path remains, the need stays higher, and the frontier lists the
 * vertices that the last search reached. */
pm_status pm_serve_vertex(pm_context *ctx, pm_paths *p, int32_t v, int64_t left, double deadline);

#endif
