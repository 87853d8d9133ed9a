/* Exact answers for a board of rectangles alone, in which each group of rows may not take its own
 * group of columns. With square groups, the matchings are the derangements of a multiset. The
 * recursion is our own.
 *
 * * The groups are taken in turn, and each edge is counted at the later of its two groups. A row or
 * column of an earlier group that has no partner yet is open. Any open column suits any row of the
 * present group, and likewise for open rows, so only their numbers matter. A state is the number of
 * open rows, which fixes the number of open columns. A step sums over how many of the group's rows
 * take open columns, and how many of its columns take open rows. A draw picks those two numbers by
 * their share of the sum, and then the partners uniformly.
 *
 * * A group of r rows and c columns costs O(r c) for each of at most n + 1 states. Nothing is
 * subtracted, so the cost does not depend on how rare the matchings are. An edge's probability is
 * the count without its row and column over the whole count, and is found once for each pair of
 * shapes of rectangle. */
#ifndef PM_GROUPS_H
#define PM_GROUPS_H

#include "base/sampler.h"
#include "base/wide.h"
#include "full/board.h"

pm_status pm_groups_count(pm_context *ctx, const pm_board *b, pm_wide *count);
pm_status pm_groups_sampler(pm_context *ctx, const pm_board *b, pm_sampler *out);
/* The probability of each edge of `sparse`, which is the block in that form. */
pm_status pm_groups_edges(pm_context *ctx, const pm_board *b, const pm_graph *sparse,
                          double *probability);

typedef struct {
  double count, draw, edges; /* work */
  double bytes;
} pm_groups_cost;

pm_groups_cost pm_cost_of_groups(const pm_board *b);

#endif
