/* A quick test that a block is too wide for any frontier sweep, which saves the search for one.
 *
 * If every row and column has d edges, the first rows of any order open d columns or more, and
 * can use about any half of them. That makes choose(d, d / 2) states, unless ties merge the columns
 * into a few classes. Ties show as equal weights side by side or, without weights, as rows that
 * share a column and are nearly nested. The test is a rule of thumb that errs towards searching,
 * and it decides no result, only whether a route is looked for. It takes one pass over the edges.
 */
#ifndef PM_PLAINLY_WIDE_H
#define PM_PLAINLY_WIDE_H

#include "graph/graph.h"

/* False for any graph that is not in the sparse form. */
pm_status pm_is_plainly_wide(pm_context *ctx, const pm_graph *g, bool *out);

#endif
