/* Sequential importance sampling for the count under a rule on loops, where the pairs are listed
 * and no place is optional. It is the conditional Poisson sampling of Chen, Diaconis, Holmes and
 * Liu (Journal of the American Statistical Association 2005), with the rule added.
 *
 * Each row in turn takes all its partners at once, from the columns that it may still take: a set
 * has a chance in proportion to the product of its columns' odds. A column with c places left,
 * which m rows to come may still take, has the odds c / (m - c), and must be taken if m is c.
 * Without mutual pairs, taking a person whose turn is still to come also costs them a choice, which
 * lowers their odds in the same way.
 *
 * Every valid assignment can be drawn, so the inverse of a draw's chance has the count as its mean.
 * A draw that leaves a place unfilled has weight 0. A draw takes a step for each pair and each of
 * its row's places. */
#ifndef PM_LOOP_LOOKAHEAD_H
#define PM_LOOP_LOOKAHEAD_H

#include "base/sampler.h"
#include "loop/rules.h"

/* With more places at a row, the sums over its sets could overflow. */
enum { PM_MOST_LOOKED_AHEAD = 500 };

/* It gives weights only. */
pm_status pm_loop_lookahead(pm_context *ctx, const pm_loops *l, pm_sampler *out);

#endif
