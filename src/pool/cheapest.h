/* The perfect matching of least cost in a graph that need not be bipartite, by Edmonds' primal-dual
 * method with blossoms (Journal of Research of the National Bureau of Standards 1965; Galil, ACM
 * Computing Surveys 1986).
 *
 * A node is a vertex or a blossom: an odd cycle of nodes, which are its children. Each node has a
 * price, which for a blossom is never negative. An edge's slack is its cost less the prices of the
 * nodes that it leaves. No slack is negative, and the edges of the matching and of the blossoms'
 * cycles have none. A perfect matching with such prices is the cheapest, by the duality of linear
 * programs. A search grows a tree from one unmatched node as in pool/blossom.h, along edges without
 * slack. As time passes, the prices of its outer nodes rise and those of its inner nodes fall. A
 * heap has the times at which an edge will lose its slack or an inner blossom its price.
 *
 * Only the outermost nodes hold a match. Those of a blossom's children follow from it, and are set
 * when it is dissolved. Costs are even whole numbers, so nothing is rounded. A search takes at
 * worst O(edges log(edges) + vertices^2), and most are far shorter.
 *
 * After a solution, vertices and edges can be taken out. That dissolves only the blossoms around
 * them, so the next solution takes only a few searches. */
#ifndef PM_CHEAPEST_H
#define PM_CHEAPEST_H

#include "base/heap.h"
#include "graph/pool.h"

/* An arc is twice an edge's number, plus 1 if it runs from the edge's column to its row. */
typedef struct {
  int64_t price;                /* a vertex's includes those of the blossoms around it */
  int32_t match;                /* of an outermost node: an arc out of it, or -1 */
  int32_t parent;               /* the blossom around it, or -1 */
  int32_t next, previous, link; /* on its parent's cycle; `link` is the arc to the next */
  int32_t first, last;          /* of its vertices, which `after` chains */
  int32_t top, after;           /* of a vertex: its outermost node, and the next vertex in that */
  int32_t sign;                 /* in a search: 1 if it is outer, -1 if inner, and else 0 */
  int32_t entry;                /* of an inner node: the arc into it from its tree's outer node */
  int32_t visit;
  bool gone; /* of a vertex */
} pm_node;

/* What a solution consists of, and what must be copied to go back to one. */
typedef struct {
  pm_node *node; /* the vertices, and as many for blossoms */
  int32_t spare; /* the first unused blossom, from which `next` leads to the others */
} pm_prices;

typedef struct {
  const pm_assignment *graph;
  const int64_t *cost; /* of each edge: even, and from 0 to pm_most_cost() */
  bool *closed;        /* the edges that are taken out */
  pm_prices now;
  double limit; /* on the context's work, at which a solution is given up */
  /* How far the sum of the prices may still rise before a solution is given up as too dear. That
   * sum is the cost of a solution, and grows by the time of each search. */
  int64_t leeway;
  /* The rest is a search's. */
  pm_heap events;
  int64_t time, deadline;
  int32_t *labelled, count, visits;
  bool *is_listed;
} pm_cheapest;

/* More leeway than any solution can use. */
#define PM_ANY_COST (INT64_MAX / 2)

/* Prices may reach the vertices times the largest cost, and must not overflow. */
static inline double pm_most_cost(int32_t vertices) { return 0x1p57 / (vertices + 16.0); }

pm_status pm_new_cheapest(pm_context *ctx, const pm_assignment *graph, const int64_t *cost,
                          pm_cheapest *out);

/* Matches all the vertices that are not gone, and sets whether that was possible. */
pm_status pm_solve_cheapest(pm_context *ctx, pm_cheapest *c, bool *found);

/* Unmatches a vertex, and frees it of all blossoms, so that it or its edges can be taken out. */
void pm_release_vertex(pm_context *ctx, pm_cheapest *c, int32_t v);

/* Dissolves every blossom, so that each vertex has its own match. The prices are then spoilt. */
void pm_read_matching(pm_context *ctx, pm_cheapest *c);

#endif
