/* An estimate of the total weight of an assignment graph, by sequential importance sampling with
 * conditional Poisson choices (Chen, Diaconis, Holmes and Liu, JASA 2005). The odds in those
 * choices, and the trial below, are our own.
 *
 * The vertices of one side are the choosers, and those of the other are the receivers. In each turn
 * one chooser, the one with the most places first, picks a set of partners with a chance in
 * proportion to the product of their odds. A receiver with k places left has as its odds the scaled
 * weight of the edge times G(k - 1) / G(k), where G(k) is the weight with which the choosers to
 * come would fill k of its places, judged by their messages in estimate/beliefs.h. Every assignment
 * has a positive chance, so its weight over its chance is unbiased for the total. A draw gives only
 * that ratio, which is 0 if it meets a dead end. It costs the sum over the choosers of their edges
 * times their places. The odds are fixed before the draws; estimate/kept_beliefs.h is dearer, and
 * keeps them up to date.
 *
 * The odds take the receivers as independent. If K large receivers must all be filled, the log odds
 * are too large by a factor of K / (K - 1), and the weights have a tail too heavy for an error bar.
 * So a short trial compares three variants: the quicker side chooses; it does so with that factor
 * taken out; or the other side chooses. It takes the first whose weights are nearly even, or else
 * the most even. Least loads hold some of the receivers nearly fixed, and the tail is then too rare
 * for a short trial to see. So with them, even the first variant takes out half of the factor. */
#ifndef PM_ASSIGNMENT_LOOKAHEAD_H
#define PM_ASSIGNMENT_LOOKAHEAD_H

#include "base/sampler.h"
#include "graph/balance.h"

pm_status pm_assignment_lookahead(pm_context *ctx, const pm_balance *b, pm_sampler *out);

#endif
