/* A board of rectangles alone: each group of rows may not take its own group of columns.
 *
 * The groups are taken in turn. A state is the number of rows so far that are left for later
 * groups' columns, which fixes the number of columns left for later rows. Some of a group's rows
 * take such columns, and some of its columns go to such rows. Nothing is subtracted, and the cost
 * does not depend on how rare the matchings are. */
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
