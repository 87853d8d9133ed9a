/* One assignment, found as a maximum flow by Dinic's algorithm (1970), and the residual graph whose
 * cycles lead to all the others.
 *
 * From the included pairs, augmenting paths first bring the rows up to their least loads, and then
 * the columns. A path of the second kind never lowers a row's number of edges, so the rows stay
 * served. If a vertex is short of edges and no path leaves it, the vertices of its side that it
 * reaches prove that there is no assignment. A phase takes linear time, and since each edge carries
 * at most one unit there are O(sqrt(edges)) phases.
 *
 * In the residual graph, an unused edge is an arc from its row to its column, and a used edge is an
 * arc back unless it is included. One more vertex, the slack vertex, stands for all empty places: a
 * path through it fills or empties a place at each of its two neighbours. Two assignments differ by
 * a circulation, and so by cycles of this graph. An edge that is not included is therefore in some
 * assignments and not in others exactly when its ends lie in one strong component. */
#ifndef PM_FLOW_H
#define PM_FLOW_H

#include "graph/assignment.h"

typedef struct {
  bool *used;    /* of each edge */
  int32_t *load; /* of each vertex: its edges in use */
  /* When there is no assignment, a Hall violator: vertices of one side that must fill more places
   * than their neighbours can fill for them. */
  int32_t *crowded, crowded_count;
} pm_flow;

pm_status pm_find_flow(pm_context *ctx, const pm_assignment *a, pm_flow *out);

/* The arcs of the residual graph: whether edge `e` leads away from its end `v`, whether `v` has an
 * arc to the slack vertex, and whether it has one from the slack vertex. */
static inline bool pm_leaves_by(const pm_assignment *a, const pm_flow *f, int32_t v, int32_t e) {
  return f->used[e] == (v >= a->rows) && !pm_is_included(a, e);
}

static inline bool pm_leads_to_slack(const pm_assignment *a, const pm_flow *f, int32_t v) {
  return v < a->rows ? f->load[v] > pm_least_load(a, v) : f->load[v] < a->takes[v];
}

static inline bool pm_follows_slack(const pm_assignment *a, const pm_flow *f, int32_t v) {
  return v < a->rows ? f->load[v] < a->takes[v] : f->load[v] > pm_least_load(a, v);
}

static inline void pm_flip_edge(const pm_assignment *a, const pm_flow *f, int32_t e) {
  const int32_t change = (f->used[e] = !f->used[e]) ? 1 : -1;
  f->load[a->row[e]] += change;
  f->load[pm_column_vertex(a, e)] += change;
}

/* The strong component of each vertex, and last of the slack vertex, in a new array. */
pm_status pm_flow_components(pm_context *ctx, const pm_assignment *a, const pm_flow *f,
                             int32_t **out);

/* Whether an edge is in some assignments and not in others, given the strong components. */
static inline bool pm_edge_varies(const pm_assignment *a, const int32_t *component, int32_t e) {
  return component[a->row[e]] == component[pm_column_vertex(a, e)] && !pm_is_included(a, e);
}

#endif
