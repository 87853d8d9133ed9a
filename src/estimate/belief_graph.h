/* An assignment block, laid out for belief propagation.
 *
 * Its vertices are numbered breadth first, so that on a long graph neighbours have close numbers.
 * Each has a run of links, one for each of its edges. The vertices of one side are the choosers,
 * which pick their partners in the order of their numbers, and those of the other are the
 * receivers. Making it takes linear time. */
#ifndef PM_BELIEF_GRAPH_H
#define PM_BELIEF_GRAPH_H

#include "estimate/beliefs.h"

/* One end of an edge. `twin` is the link at the `other` vertex. */
typedef struct {
  double weight;
  int32_t twin, other;
} pm_link;

typedef struct {
  float drift, variance; /* as estimate/kept_beliefs.h defines them */
  int32_t left;          /* places; 0 for a chooser that has had its turn */
  bool queued;
} pm_vertex_belief;

typedef struct {
  const pm_balance *b;
  int32_t vertices;
  bool by_rows;            /* whether the rows are the choosers */
  bool mixed;              /* as estimate/kept_beliefs.h defines it */
  int32_t *source, *level; /* of each vertex: its number in the block, and its depth */
  int32_t *first;          /* vertex v has the links from first[v] to just before first[v + 1] */
  pm_link *link;
  int32_t *edge;                /* of each link, in the block */
  pm_empties *empties;          /* of each vertex, as the messages see them */
  double most_cells, pass_work; /* of a vertex's table; of updating every vertex once */
  /* At the fixed point, or as near as the work allowed: */
  double *message; /* that comes in along each link */
  pm_vertex_belief *vertex;
} pm_belief_graph;

/* Sets each message to its edge's scaled weight. Each empty place of a receiver is taken to weigh
 * at least `least_empty`. It is PM_TOO_LARGE if a vertex has millions of edges times places. */
pm_status pm_lay_out_beliefs(pm_context *ctx, const pm_balance *b, double least_empty,
                             pm_belief_graph *g);

static inline int32_t pm_links_at(const pm_belief_graph *g, int32_t v) {
  return g->first[v + 1] - g->first[v];
}

/* A vertex without edges needs a turn of its own, to weigh its empty places. */
static inline bool pm_is_chooser(const pm_belief_graph *g, int32_t v) {
  return (g->source[v] < g->b->graph->rows) == g->by_rows || pm_links_at(g, v) == 0;
}

/* The chance of a link's edge, by the beliefs at the fixed point. */
static inline double pm_link_chance(const pm_belief_graph *g, int32_t k) {
  const double both = g->message[k] * g->message[g->link[k].twin];
  return both / (g->link[k].weight + both);
}

#endif
