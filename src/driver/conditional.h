/* Edge probabilities from a chain's draws of an assignment graph, by conditioning: the
 * Rao-Blackwell estimator (Gelfand and Smith, JASA 1990).
 *
 * The vertices of one side are the choosers. A draw does not add a 0 or a 1 to a chooser's edge,
 * but the chance of that edge given the edges of all other choosers. The mean is the same, and the
 * variance is less. Given the others, a chooser fills its places from the vertices that have room,
 * with a chance in proportion to the product of the weights. An edge's weight here is its own over
 * the weight of the empty place that it fills. So the chance of an edge is a ratio of elementary
 * symmetric polynomials, which a pass forwards and a pass back over the chooser's edges give. Edges
 * that are rare, or whose weights are extreme, are held fixed like those of the other choosers. So
 * is an edge without which its far end would be below its least load.
 *
 * Each value is tallied with a control variate, which has mean 0. That of an edge is in
 * driver/control.h. The other side's empty places have two unbiased estimates: their number in the
 * draw, and the places that the conditional chances leave. Either may be the better, so the first
 * is the value and their difference is the control.
 *
 * A draw costs the choosers' places times their edges that are not held fixed. */
#ifndef PM_CONDITIONAL_H
#define PM_CONDITIONAL_H

#include "driver/tally.h"
#include "graph/balance.h"

/* Sums over the groups of draws, for each entry of the graph. The first two are as in
 * pm_tally_edges(), and `products` is of a group's value and its control. */
typedef struct {
  double *sum, *squares, *control, *control_squares, *products;
} pm_edge_sums;

/* Sets the sums of a block that has optional vertices, in place of any that they had. The draws
 * count equally, and a group has at most 64. */
pm_status pm_tally_conditional(pm_context *ctx, const pm_block *block, const pm_balance *b,
                               const pm_edge_index *index, const pm_edge_draws *draws,
                               const pm_edge_sums *out);

#endif
