/* Where one side of a graph, the wanting side, cannot reach its least loads: the deficient part of
 * the decomposition of Dulmage and Mendelsohn (1958), with capacities.
 *
 * Take a largest set of pairs that has the included ones, and in which no wanting vertex passes its
 * least load (but by included pairs) and no other vertex passes its places. From the wanting
 * vertices that are still short, follow unused pairs to the other side, and pairs in use that are
 * not included back again. The vertices that are reached are the smaller side of a minimum cut, so
 * they do not depend on which largest set was taken. A wanting vertex is reached just when some
 * largest set leaves it short. A vertex of the other side is reached just when more of those
 * vertices may take it than it has places left, so that they compete for it.
 *
 * A group is a connected set of the vertices that are reached. Past the flow, finding the groups
 * takes a pass over what the graph stores. */
#ifndef PM_SHORTAGE_H
#define PM_SHORTAGE_H

#include "graph/graph.h"

/* Vertices are numbered as in graph/assignment.h. */
typedef struct {
  int32_t vertices;
  pm_side wanting;
  int32_t pairs, *member, *partner; /* a largest set, by its ends on and off the wanting side */
  bool *reached;
  int32_t *queue, size; /* the vertices that are reached */
  int32_t *parent;      /* the groups, as disjoint sets */
} pm_shortage;

/* With nothing reached, and room for so many pairs. */
pm_status pm_new_shortage(pm_context *ctx, int32_t vertices, pm_side wanting, double pairs,
                          pm_shortage *out);

static inline bool pm_is_wanting(const pm_shortage *s, int32_t v) {
  return v >= s->wanting.from && v < s->wanting.to;
}

static inline void pm_note_reached(pm_shortage *s, int32_t v) {
  if (!s->reached[v]) s->reached[s->queue[s->size++] = v] = true;
}

/* The ends may come in either order. */
static inline void pm_note_pair(pm_shortage *s, int32_t v, int32_t w) {
  s->member[s->pairs] = pm_is_wanting(s, v) ? v : w;
  s->partner[s->pairs++] = pm_is_wanting(s, v) ? w : v;
}

/* Lets every vertex off the wanting side leave all its places empty. A flow then serves the wanting
 * side alone, as far as it can be served. */
pm_status pm_relax_partners(pm_context *ctx, pm_side wanting, pm_assignment *a);

pm_status pm_listed_shortage(pm_context *ctx, const pm_assignment *a, bool rows, pm_shortage *out);

/* Of the rows of a sparse graph, an interval graph or a band. */
pm_status pm_square_shortage(pm_context *ctx, const pm_graph *g, pm_shortage *out);

#endif
