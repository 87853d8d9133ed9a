/* The score of Cox's model at 0, for a numeric x under one-sided truncation. With upper limits,
 * time runs backward. */
#ifndef PM_LOGRANK_H
#define PM_LOGRANK_H

#include "stats/stratum.h"

typedef struct {
  double sum;               /* positive if y rises with x */
  double variance, breslow; /* the second takes no account of ties, and is the larger */
} pm_logrank_sums;

/* Adds the stratum's. `value` has x for each row of the whole graph, and `scratch` n doubles. */
void pm_add_logrank(const pm_stratum *s, const double *value, pm_strided matching, double *scratch,
                    pm_logrank_sums *out, pm_context *poll);

#endif
