/* One assignment, and the ways to change it.
 *
 * Any other differs from it by cycles in a directed graph. An arc from a row adds an edge, and one
 * from a column drops an edge. One more vertex, the hub, stands for all empty places. */
#ifndef PM_FLOW_H
#define PM_FLOW_H

#include "graph/assignment.h"

typedef struct {
  bool *used;    /* of each edge */
  int32_t *load; /* of each vertex: its edges in use */
  /* When there is no assignment: vertices of one side that cannot all be served. */
  int32_t *crowded, crowded_count;
} pm_flow;

pm_status pm_find_flow(pm_context *ctx, const pm_assignment *a, pm_flow *out);

static inline bool pm_leaves_by(const pm_assignment *a, const pm_flow *f, int32_t v, int32_t e) {
  return f->used[e] == (v >= a->rows);
}

static inline bool pm_leads_to_hub(const pm_assignment *a, const pm_flow *f, int32_t v) {
  return v < a->rows ? pm_is_optional(a, v) : f->load[v] < a->takes[v];
}

static inline bool pm_follows_hub(const pm_assignment *a, const pm_flow *f, int32_t v) {
  return v < a->rows ? f->load[v] < a->takes[v] : pm_is_optional(a, v);
}

static inline void pm_flip_edge(const pm_assignment *a, const pm_flow *f, int32_t e) {
  const int32_t change = (f->used[e] = !f->used[e]) ? 1 : -1;
  f->load[a->row[e]] += change;
  f->load[pm_column_vertex(a, e)] += change;
}

/* The strong component of each vertex, and last of the hub, in a new array. */
pm_status pm_flow_components(pm_context *ctx, const pm_assignment *a, const pm_flow *f,
                             int32_t **out);

#endif
