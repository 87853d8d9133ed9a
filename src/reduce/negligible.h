/* The reduction that drops negligible pairs, with a proven bound on the weight that is lost. The
 * bound is our own, and vignette("derivations") has its proof.
 *
 * Weights are scaled by the prices of a best assignment (best/priced.h, best/centre.h), whose edges
 * are always kept. A cluster is a set of vertices that the kept edges connect. An assignment that
 * uses dropped edges takes places away from the clusters at their ends, and each such place is a
 * defect. A cluster's weight with defects, over its weight without, is at most a product of known
 * factors. So each dropped edge gets a share: its scaled weight times the factors of its two ends.
 * The total weight over the kept weight is then at most 1 + d, where d is about the sum of the
 * shares. An edge that leaves a cluster with no optional vertex needs another to come back, so its
 * share counts only in products of two or more.
 *
 * The edges with the largest shares are kept, and the shares found again, until d is small enough.
 * A round takes linear time, and there is a fixed number of them. The factors grow exponentially
 * with the size of a cluster, except at an optional vertex. So a large cluster keeps more edges
 * than it needs, unless both sides are optional and have no least loads. Included pairs are kept,
 * and take no other part. */
#ifndef PM_NEGLIGIBLE_H
#define PM_NEGLIGIBLE_H

#include "best/priced.h"

/* A part is a set of vertices that the edges which vary between assignments connect, or else the
 * whole graph. Parts are independent, so each has a bound of its own. */
typedef struct {
  bool whole;           /* the graph is taken as one part */
  int32_t levels;       /* the number of bounds to reach, each with its own set of edges */
  const double *target; /* for each level, falling: the most that d may be in a part */
  double limit;         /* the most work for the best assignment */
} pm_pruning_demand;

/* The caller provides the arrays. */
typedef struct {
  int32_t *level; /* of each edge: the first level that keeps it, or `levels` if none does */
  int32_t *part;  /* of each vertex, as the number of a vertex in it */
  double *bound;  /* [level][part], with room for each vertex: d */
  /* For each edge, and then for each vertex's empty places: a rough chance, which is 0 only if no
   * assignment has it or every assignment does. */
  double *guess;
} pm_pruning;

/* A quick guess, from the first prices, at whether pruning would leave some large part much
 * smaller.
 */
pm_status pm_is_worth_pruning(pm_context *ctx, const pm_best *b, bool *worth);

/* `b` is as pm_start_best() left it. Returns PM_TOO_LARGE past the demand's limit. */
pm_status pm_prune(pm_context *ctx, pm_best *b, pm_pruning_demand demand, const pm_pruning *out);

#endif
