/* The cheapest cycle of a graph of changes (best/changes.h), which leads from a best assignment to
 * the second best. This search is our own.
 *
 * Each vertex has a potential. An arc's cost, plus the potential of its tail, less that of its
 * head, is never below 0 while the arc has room, and the potentials cancel round a cycle. A cycle
 * that is cheaper than the best so far therefore has only arcs that are cheaper too. A depth-first
 * search follows those arcs. If it leaves a vertex without meeting its own path, that vertex is on
 * no such cycle, and is removed. If it does meet its path, Dijkstra's method finds the cheapest
 * cycle through the vertex where they meet, which is then removed too. So the cheapest cycle is
 * found when the first of its vertices is removed.
 *
 * The slack vertex stands for all empty places (graph/flow.h), and an arc's twin is the arc that
 * undoes it. An arc and its twin make no real cycle. Both have room only between the slack vertex
 * and a vertex that could have either more or fewer empty places, and then both cost 0. Those
 * vertices count as part of the slack vertex, and they are searched from and removed first.
 *
 * The worst case is one Dijkstra search for each vertex. Usually there are a few short ones, and
 * the time is linear in the arcs, or less if there is a cycle that costs nothing. */
#ifndef PM_CYCLES_H
#define PM_CYCLES_H

#include "base/frontier.h"
#include "best/changes.h"

typedef struct {
  const pm_changes *graph;
  int32_t *room;     /* of each arc, as it is now */
  double *potential; /* of each vertex */
  pm_frontier frontier;
  uint8_t *state;
  int32_t *next, *path; /* of the depth-first search */
  double cost;          /* of the cheapest cycle or path that has been found */
  int32_t last; /* an arc of that cycle that changes an edge, or the last arc of that path */
} pm_cycles;

pm_status pm_new_cycles(pm_context *ctx, const pm_changes *graph, pm_cycles *out);

/* Returns whether there is a cycle that costs at most `limit`. */
bool pm_find_cheapest_cycle(pm_context *ctx, pm_cycles *c, double limit);

/* The cheapest path from the head of an arc back to its tail, which must exist. In the frontier,
 * each vertex of it is reached `via` an arc of the graph. */
void pm_find_way_back(pm_context *ctx, pm_cycles *c, int32_t arc);

#endif
