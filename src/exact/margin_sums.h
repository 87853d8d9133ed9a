/* Counts, draws and edge probabilities from the states of exact/margins.h, by backward recursion
 * (Miller and Harrison, Annals of Statistics 2013).
 *
 * A move that takes k of a bin's n receivers stands for choose(n, k) choices of equal weight. The
 * value of a state is the sum, over its moves, of the weight of those choices times the value of
 * the next state, so the first state's value is the count. A draw picks each move with its share of
 * that sum, and then picks receivers uniformly within each bin, which gives every assignment a
 * chance in proportion to its weight. For edge probabilities, in a step of our own, a forward pass
 * follows one marked receiver through the states; by symmetry it serves for all the receivers of
 * its kind.
 *
 * A count is one pass over the moves, and the probabilities take one more for each kind of
 * receiver, at O(receivers) a move. A draw reads the moves of one state in each turn. */
#ifndef PM_MARGIN_SUMS_H
#define PM_MARGIN_SUMS_H

#include "base/modular.h"
#include "base/sampler.h"
#include "exact/margins.h"

/* With `absolute`, the weights lose their signs. */
pm_status pm_margins_count(pm_context *ctx, const pm_margins *m, bool absolute, pm_wide *count);
pm_status pm_margins_residue(pm_context *ctx, const pm_margins *m, const pm_field *f,
                             uint64_t *residue);

/* The chance of each edge, and then each vertex's expected empty places. */
pm_status pm_margins_edges(pm_context *ctx, const pm_margins *m, double *expected);
pm_status pm_margins_sampler(pm_context *ctx, const pm_margins *m, pm_sampler *out);

#endif
