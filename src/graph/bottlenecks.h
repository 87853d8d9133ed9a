/* The groups of one side that cannot fill their places (graph/shortage.h), as a list of lines.
 *
 * A group's members are its vertices on the wanting side, and their places are their least loads.
 * Its partners are all the vertices that a member may take. A partner that the members compete for
 * is full, and gives the group every place that included pairs do not hold for others. Any other
 * partner is paired with every member that may take it. So the pairs in use between a partner and
 * the group are the most that there can be, and they are the partner's places. The group's
 * shortfall is its members' places less its partners'. */
#ifndef PM_BOTTLENECKS_H
#define PM_BOTTLENECKS_H

#include "graph/graph.h"

typedef struct {
  int32_t group; /* from 0, in the order of the groups' first members */
  int32_t vertex, places;
} pm_bottleneck_line;

/* Each group has its members and then its partners, both in rising order. */
typedef struct {
  pm_bottleneck_line *line;
  int32_t lines;
  int32_t *shortfall; /* of each group */
} pm_bottlenecks;

/* For the rows or the columns of a graph in any form, but only for the rows of a square graph.
 * Vertices are numbered as in graph/assignment.h, once `label` has renumbered the columns. */
pm_status pm_find_bottlenecks(pm_context *ctx, const pm_graph *g, const int32_t *label, bool rows,
                              pm_bottlenecks *out);

#endif
