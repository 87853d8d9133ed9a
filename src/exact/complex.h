/* Permanents of complex matrices, by the engines for real ones.
 *
 * The weights of the graph are codes: an entry's parts are values[2 * code] and the next. Equal
 * entries share a code, so blocks, ties and row factors are found as for real weights. The code 1
 * stands for the number 1, which is the weight of an empty place in a matrix that is not square.
 *
 * Each function works in floating point, and gives an estimate of its relative `error`. Where
 * entries cancel, it works again without rounding, modulo primes in which -1 has a square root, if
 * that takes no more than PM_RESCUE_WORK. */
#ifndef PM_COMPLEX_H
#define PM_COMPLEX_H

#include "exact/elimination_order.h"
#include "exact/program.h"

typedef struct {
  pm_wide re, im;
} pm_complex;

pm_complex pm_decode(const double *values, double code);
pm_complex pm_complex_mul(pm_complex a, pm_complex b);
/* Takes the larger scale out of both parts, and returns it. */
pm_wide pm_complex_level(pm_complex *z);

pm_status pm_complex_dense(pm_context *ctx, const pm_graph *g, const double *values,
                           pm_complex *out, double *error);
__attribute__((nonnull)) pm_status pm_complex_sweep(pm_context *ctx, const pm_program *p,
                                                    const double *values, pm_complex *out,
                                                    double *error);
pm_status pm_complex_elimination(pm_context *ctx, const pm_elimination_order *s,
                                 const double *values, pm_complex *out, double *error);

#endif
