/* The conditional likelihood of a regression on truncated data, with its derivatives.
 *
 * A *comparison* is a set of rows, of which some are known to be the events. Row j of it has the
 * features F[j], and each event is that row with a chance in proportion to exp(F[j] beta).
 *
 * Under left truncation and right censoring, the comparisons are the risk sets, and this is Cox's
 * partial likelihood with Breslow's ties (JRSS B 1972), less any risk set that has only events.
 * Under double truncation the risk set depends on whose event it is, so the comparisons are instead
 * the pairs that could swap values. The smaller value is the event, and the features are multiplied
 * by the difference of the two values' scores. That is the pairwise likelihood of Liang and Qin
 * (JRSS B 2000), for densities that differ by a factor exp(-score(y) F beta). In both, the unknown
 * distribution and the chance of being seen cancel.
 *
 * The last features may be *varying*: they are also multiplied by the score of the comparison's
 * value, or the mean of a pair's. A pass takes O(features) for each member of each comparison. */
#ifndef PM_COMPARISONS_H
#define PM_COMPARISONS_H

#include "base/context.h"
#include "stats/rows.h"

typedef struct {
  pm_rows rows;
  bool paired;
  const double *score;     /* of each row's value; it rises with the value */
  int32_t steady, varying; /* the numbers of features */
  const double *feature;   /* those of one row after another */
} pm_comparisons;

typedef struct {
  double log_likelihood;
  double events; /* in comparisons that have another row too */
  double spread; /* of risk sets: the model's variances of the residuals, added up */
  double *gradient;
  double *residual; /* of each row: the gradient for a feature that is 1 in that row alone */
  /* These two have the layout of `feature`. A row's influence is its part in the gradient, scaled
   * so that the sum of the squares estimates the gradient's variance even if the model is wrong
   * (Lin and Wei, JASA 1989). Each row of a pair gets the pair's whole term, as in any U-statistic.
   */
  double *influence;
  /* A row's pull is its distance from the mean features of each of its comparisons, times its
   * expected events there, added up. The information between a steady feature and any other is the
   * sum over the rows of the first times the pull of the second. */
  double *pull;
  double *varying_pull; /* the same between varying features, with `varying` entries for a row */
} pm_comparison_sums;

/* The arrays of `out` are given, and need not be cleared. */
pm_status pm_sum_comparisons(pm_context *ctx, const pm_comparisons *c, const double *beta,
                             pm_comparison_sums *out);

#endif
