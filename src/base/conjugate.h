/* Conjugate gradients (Hestenes and Stiefel 1952): a rough solution of A x = b, where A is
 * symmetric and positive definite. Every iterate is a direction of descent, so Newton's method can
 * use one that has not converged. An iteration costs one product with A. */
#ifndef PM_CONJUGATE_H
#define PM_CONJUGATE_H

#include "base/context.h"

typedef void (*pm_linear_map)(const void *self, const double *from, double *to);

typedef struct {
  const void *self;
  int32_t n;
  pm_linear_map multiply;     /* by A */
  pm_linear_map precondition; /* by an approximate inverse of A; may be NULL */
  double work;                /* of an iteration */
  double *direction, *image;  /* scratch, of n numbers each */
} pm_linear_system;

/* `residual` holds b, and is overwritten. Stops when it has shrunk a hundredfold, or after `limit`
 * work. Returns the work that it took. */
double pm_solve_roughly(pm_context *ctx, const pm_linear_system *s, double limit, double *residual,
                        double *x);

#endif
