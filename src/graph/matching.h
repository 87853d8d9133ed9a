/* A first perfect matching, or the proof that there is none.
 *
 * A sparse graph is matched by the algorithm of Hopcroft and Karp (1973), an interval graph or a
 * band by Glover's greedy rule (1967), and the exclusion form by the depth-first search of Pothen
 * and Fan (1990). When a row cannot be matched, every column that it reaches by alternating paths
 * is taken, so it and the owners of those columns have one column too few: they are a Hall
 * violator. */
#ifndef PM_MATCHING_H
#define PM_MATCHING_H

#include "graph/graph.h"

/* O(edges * sqrt(n)) for a sparse graph, and nearly O(n) for the other forms. If no matching is
 * perfect, the one found is as large as any, except in the exclusion form. */
pm_status pm_match(pm_context *ctx, const pm_graph *g, pm_matching *out);

/* Makes a matching of a sparse graph as large as it can be. */
pm_status pm_grow_matching(pm_context *ctx, const pm_graph *g, pm_matching *m);

#endif
