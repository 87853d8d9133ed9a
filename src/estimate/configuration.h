/* The configuration model of a table: exact draws by rejection, and proven bounds on the count.
 *
 * Give each vertex a stub for each of its partners. A configuration joins the M stubs of the rows
 * to the M stubs of the columns. It is simple if it has no barred pair and no pair twice. With row
 * sums r and column sums c, every table comes from prod(r!) prod(c!) simple configurations. So a
 * uniform configuration that turns out simple is a uniform table, and there are at most M! /
 * (prod(r!) prod(c!)) tables. A try costs at most M steps. With all margins k and no bars, about
 * exp(-(k - 1)^2 / 2) of the tries pass.
 *
 * The lower bound counts switches, and is our own. Let a configuration's defects be its barred
 * pairs and the repeats of its other pairs, and let C(d) configurations have d defects. Take one of
 * the d defects, in row i and column j, and a pair (i', j') for which the cells (i, j') and (i', j)
 * are empty and allowed. At most B pairs fail that, where B is the most stubs that a row's partners
 * and barred columns can have, plus the same for a column. Exchanging the two pairs' columns leaves
 * d - 1 or d - 2 defects. The switch is undone by naming the two stubs of the defect, which can be
 * done in at most W ways: r c for each barred cell, and (r - 1) (c - 1) for each pair, whose sum is
 * bounded by the inequality of Cauchy and Schwarz. So d C(d) <= L (C(d - 1) + C(d - 2)) with
 * L = W / (M - B). Then C(d) / C(0) is at most the coefficient of z^d in exp(L z + L z^2 / 2), and
 * at least exp(-3 L / 2) of all configurations are simple.
 *
 * With optional places, the lower bound is that for the margins of one assignment, and for their
 * exchanges among vertices that are alike. The upper bound sums over all margins: log(M!) is
 * convex, so it lies under its chord between the least and the most M, and with a line in its place
 * the sum is at most a product over the vertices. */
#ifndef PM_CONFIGURATION_H
#define PM_CONFIGURATION_H

#include "base/sampler.h"
#include "graph/table.h"

/* The next three take a block without optional places. The first is the log of the upper bound. */
double pm_log_configurations(const pm_table *t);
/* About the mean number of defects in a configuration. */
pm_status pm_mean_defects(pm_context *ctx, const pm_table *t, double *out);
/* With `one_try`, a draw that fails has weight 0, and one that passes has the upper bound.
 * `log_acceptance` only sets the price. */
pm_status pm_configuration_sampler(pm_context *ctx, const pm_table *t, bool one_try,
                                   double log_acceptance, pm_sampler *out);

/* Of the log of a block's total weight. `filling` is any of its assignments. */
pm_status pm_bound_table(pm_context *ctx, const pm_table *t, const int32_t *filling, double *lower,
                         double *upper);
/* The upper bound alone, without room for rounding. */
double pm_bound_table_above(pm_context *ctx, const pm_table *t);

#endif
