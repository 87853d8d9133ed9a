/* Rejection sampling against the nested bound of Huber and Law (SODA 2008), as in
 * methods/rejection.c, for a graph in the exclusion form.
 *
 * In a try, each row takes a column with that choice's share of the bound on the permanent, and
 * with the share that is left over the try fails. The shares telescope, so every matching has the
 * same chance, 1 over the first bound, and a try that passes is an exact draw.
 *
 * A column's share depends only on how many of the rows to come may not take it. So we count
 * columns by that number, and a try costs about as much as reading what is forbidden. However many
 * cells that is, about four tries in ten pass if the rows have about equally many. */
#ifndef PM_NESTED_H
#define PM_NESTED_H

#include <math.h>

#include "base/sampler.h"
#include "graph/graph.h"

/* Huber and Law's function: a column with this sum has a factor of h / e in the bound. */
static inline double pm_huber(double sum) {
  return sum < 1 ? 1 + (exp(1) - 1) * sum : sum + log(sum) / 2 + exp(1) - 1;
}

typedef struct {
  pm_graph graph;     /* its rows go group by group, the largest first */
  int32_t *order;     /* their numbers in the block */
  int32_t *excluders; /* of each column */
  int32_t most_excluders;
  double *share, *log_shrink; /* for a column with r rows to come after this one that may take it */
  double log_bound, try_work;
  double log_acceptance; /* from a few tries; it errs low where it is small */
} pm_nested;

/* The result depends on the graph alone. */
pm_status pm_make_nested(pm_context *ctx, const pm_graph *g, const pm_nested **out);

/* Whether the rows differ so much that a scaling would repay listing the edges, if they are few. */
static inline bool pm_better_listed(const pm_nested *t) {
  return t->log_acceptance < -7 && pm_edge_count(&t->graph) < 1.5e7;
}

pm_sampler pm_nested_sampler(const pm_nested *t, pm_trying trying);

#endif
