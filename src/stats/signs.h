/* Sums of independent terms with random signs (Hemerik, Goeman and Finos, JRSS B 2020). If the
 * terms have mean 0, these sums vary about as their own sum does, whatever their variances. */
#ifndef PM_SIGNS_H
#define PM_SIGNS_H

#include "base/replicator.h"

typedef struct {
  int32_t n, width;   /* the terms, and the numbers in each */
  const double *term; /* one after another */
} pm_terms;

/* A draw is one such sum, and takes O(n width). */
pm_replicator pm_random_signs(const pm_terms *t);

#endif
