/* Partial fractions of a generating function at y = 1. */
#ifndef PM_BAND_POLES_H
#define PM_BAND_POLES_H

#include "band/polynomial.h"

enum { PM_POLES_MAX = 600 }; /* the highest degree for which all poles are found */

/* coefficient / (1 - z / pole)^power */
typedef struct {
  double complex pole, coefficient;
  int32_t multiplicity, power;
} pm_fraction;

typedef struct {
  int32_t count, degree; /* terms found, and terms in all */
  pm_fraction *term;
} pm_fractions;

/* If the other poles cannot be had to full precision, only the dominant one is returned. */
pm_status pm_partial_fractions(pm_context *ctx, const pm_rational *f, pm_fractions *out);

/* Puts the evaluator on the root of q that is nearest 0, to 50 digits at least. PM_INACCURATE
 * unless that is real, simple and clearly the nearest, as it is for every band. */
pm_status pm_dominant_root(pm_context *ctx, const pm_polynomial *q, const pm_evaluator *e);

#endif
