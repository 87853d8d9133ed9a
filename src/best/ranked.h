/* A list of different assignments, each held as the edges in which it differs from the first. */
#ifndef PM_RANKED_H
#define PM_RANKED_H

#include "best/network.h"

typedef struct {
  int32_t count, room;
  int64_t *start; /* the k-th has the edges from start[k] to before start[k + 1], which ascend */
  double *loss;   /* of each: about how far its log weight is below the first's */
  int32_t *edge;
  int64_t edge_room;
  int32_t *table; /* a hash table of 2 * room slots, each with 1 + a number in the list, or 0 */
} pm_ranked;

/* A list of the first assignment alone. */
pm_status pm_new_ranked(pm_context *ctx, pm_ranked *out);

/* Finds the assignment that differs from the `parent` in these edges, which it sorts, and adds it
 * to the list unless it is there. */
pm_status pm_rank_assignment(pm_context *ctx, pm_ranked *r, int32_t parent, int32_t *edge,
                             int32_t count, double loss, int32_t *number);

/* The network holds the first assignment. `matching` gets them all, as the rows of a column-major
 * matrix in the form that R has; `label` is as in pm_label(). */
pm_status pm_write_ranked(pm_context *ctx, const pm_flow_network *n, const pm_ranked *r,
                          const int32_t *label, int32_t *matching);

/* The log of each one's weight, under the weights that were `given`, which may not be the
 * network's. */
void pm_score_ranked(pm_context *ctx, const pm_flow_network *n, const pm_ranked *r,
                     const pm_flow_problem *given, double *score);

#endif
