/* Largest matchings in a graph that need not be bipartite, by Edmonds' blossoms (Canadian Journal
 * of Mathematics 1965).
 *
 * A search grows a tree of alternating paths from a root that has no mate. A vertex is outer if a
 * path of even length reaches it, and inner if only one of odd length does. An edge between two
 * outer vertices closes an odd cycle, a blossom, all of whose vertices are then outer; blossoms are
 * held as disjoint sets. The search ends at a second vertex without a mate, and swapping the edges
 * along that path enlarges the matching. It usually takes time in proportion to the edges that it
 * looks at, and at worst O(vertices^2) more.
 *
 * If a search fails, no later path enters its tree. The outer vertices of all the failed trees are
 * those that some largest matching leaves out, their blossoms are the odd components of the
 * decomposition of Gallai and Edmonds, and the inner vertices are the only neighbours that these
 * have (Lovasz and Plummer, Matching Theory, section 3.2).
 *
 * Given a perfect matching, take out a vertex v and search from its mate. A vertex w is outer
 * exactly when the graph without v and w has a perfect matching. So one search tells which edges at
 * v some perfect matching uses. */
#ifndef PM_BLOSSOM_H
#define PM_BLOSSOM_H

#include "base/random.h"
#include "graph/pool.h"

typedef enum { PM_UNLABELLED, PM_OUTER, PM_INNER } pm_label_kind;

typedef struct {
  const pm_assignment *graph; /* of one pool; its weights do not matter */
  int32_t *mate;              /* or PM_ALONE */
  bool *gone, *closed;        /* the vertices and the edges that searches pass over */
  /* The rest is the tree. */
  pm_label_kind *label;
  int32_t *way;  /* the edge that is not matched, on a vertex's path to the root */
  int32_t *base; /* the sets of base/sets.h; each blossom's stands for it */
  int32_t *queue, queued, *labelled, count;
  int64_t *visit, visits;
  bool *sought; /* a search ends once `missing` of these have become outer */
  int32_t missing;
} pm_matcher;

/* It starts with no vertex matched, gone or closed. */
pm_status pm_new_matcher(pm_context *ctx, const pm_assignment *graph, pm_matcher *out);

/* Gives the root a mate, if an alternating path allows it. */
bool pm_augment(pm_context *ctx, pm_matcher *m, int32_t root);

/* Makes the matching a largest one, from a greedy start in random order, and returns the number of
 * vertices that it leaves out. The failed trees keep their labels and blossoms, and are `gone`. */
int32_t pm_match_most(pm_context *ctx, pm_matcher *m, pm_random random);

/* For a perfect matching: closes the edges at `v` that no perfect matching uses, and marks the
 * others as `usable`, with any more that it comes across. */
void pm_sift_vertex(pm_context *ctx, pm_matcher *m, int32_t v, bool *usable);

#endif
