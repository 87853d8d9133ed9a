/* The permanent of a complex matrix. The weights of its graph are codes: an entry's parts are
 * values[2 * code] and the next. Equal entries share a code, so blocks, ties and row factors are
 * found as for real weights. A block whose rows are not constant is swept, or is dense. A matrix
 * that is not square is an assignment graph, whose blocks are eliminated; its empty places have the
 * code 1, which stands for the number 1. */
#ifndef PM_COMPLEX_H
#define PM_COMPLEX_H

#include "exact/solve.h"

typedef struct {
  pm_wide re, im;
} pm_complex;

/* The product over the fixed rows and all blocks, and an estimate of its relative error. Where
 * entries cancel, the work is done again in exact arithmetic if that is affordable. */
pm_status pm_complex_total(pm_context *ctx, const pm_blocks *blocks, const pm_survey *surveys,
                           const double *values, pm_complex *out, double *error);

/* Takes the larger scale out of both parts, and returns it. */
pm_wide pm_complex_level(pm_complex *z);

#endif
