/* Makes a directed graph smaller without losing any cycle that costs at most a limit. No cost is
 * below 0.
 *
 * An arc between two strong components is on no cycle. A search by Dijkstra's method from an arc's
 * head shows whether it is on a cheap one. A vertex with one arc in and one arc out is on just the
 * cycles that have both, so the two become one arc. The searches stop when they have taken a fixed
 * amount of work for each arc, so the whole takes nearly linear time. */
#ifndef PM_TRIM_H
#define PM_TRIM_H

#include "base/context.h"

enum { PM_SLACK_VERTEX = 0, PM_NO_EDGE = -1 };

/* An arc of a residual graph (graph/flow.h). */
typedef struct {
  int32_t tail, head;
  int32_t edge; /* that it adds or drops; PM_NO_EDGE for an arc of the slack vertex */
  int32_t room,
      room_back; /* how many times it can be followed, and followed backwards at no cost */
  double cost;
} pm_residual_arc;

typedef struct {
  int32_t vertices, size;
  pm_residual_arc *move; /* those of the slack vertex come last */
  double limit;
} pm_residual_arcs;

/* One of a list of edges. */
typedef struct {
  int32_t edge, next; /* `next` is PM_NO_EDGE at the end */
} pm_edge_run;

/* Numbers the vertices anew, but for the slack vertex. An arc may then stand for several edges, so
 * its `edge` becomes the start of a list in `run`, which has `edges` entries. */
pm_status pm_trim_arcs(pm_context *ctx, pm_residual_arcs *m, pm_edge_run **run, int32_t *edges);

#endif
