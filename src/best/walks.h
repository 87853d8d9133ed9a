/* The cheapest circulations of a small graph of changes (best/changes.h), by backtracking with
 * iterative deepening (Korf, Artificial Intelligence 1985). The way of walking is our own.
 *
 * A circulation follows as many arcs into each vertex as out of it, and never both an arc and its
 * twin. Each stands for one assignment. It can be walked in just one way by this rule: start at its
 * lowest vertex, always take the first of its arcs that is left there, and on coming back start
 * again at the lowest vertex that has any left. So the search tries all walks that take each
 * vertex's arcs in order, and whose starts do not fall. It abandons a walk when its cost, plus that
 * of the cheapest way back to its start, passes a threshold. The threshold rises until there are
 * enough.
 *
 * A circulation usually takes a few steps, far less than best/partition.h needs for one. But the
 * way back may be blocked, and ties may put too many under one threshold. So the search gives up
 * after a fixed amount of work for each circulation that is wanted. */
#ifndef PM_WALKS_H
#define PM_WALKS_H

#include "best/changes.h"

typedef struct {
  double loss;
  int64_t from, to; /* its arcs in `arc` */
} pm_circulation;

typedef struct {
  pm_circulation *found; /* the cheapest first, without the empty one */
  int32_t count;
  int32_t *arc;
} pm_circulations;

/* At least the `wanted` cheapest, or else all within the graph's limit. Returns PM_TOO_LARGE if it
 * gives up. */
pm_status pm_walk_circulations(pm_context *ctx, const pm_changes *g, int32_t wanted,
                               pm_circulations *out);

#endif
