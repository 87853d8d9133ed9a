/* The nonparametric maximum likelihood estimate under double truncation (Efron and Petrosian, JASA
 * 1999), for rows with weights.
 *
 * Give value j the mass f[j], and let F[i] be the mass in window i. With the weight w[i] for row i,
 * the log likelihood is the sum of w[i] log(f[i] / F[i]), which is concave in log(f). Its gradient
 * is w less the column sums of B[i, j] = w[i] f[j] / F[i], over the j in window i. So at the
 * maximum B has the margins w, and without weights it is the doubly stochastic scaling of the
 * window matrix. There is one maximum, up to a factor, just if the rows are one block.
 *
 * The usual iteration is Sinkhorn's, which takes about 1 / s^2 passes if each window holds a share
 * s of the values. Here each of its steps is followed by one of Newton's, solved by conjugate
 * gradients. The Hessian is a Laplacian on the values. It acts like its diagonal on changes that
 * are rough within a window, and like the Laplacian of a path on smooth ones, so the sum of those
 * two inverses is the preconditioner. Some tens of products with the window matrix then suffice,
 * however narrow the windows are.
 *
 * graph/scaling.h finds the same scaling for samplers. Those need no weights and little accuracy,
 * whereas a bootstrap solves thousands of weighted problems on threads, with no allocation. */
#ifndef PM_MASSES_H
#define PM_MASSES_H

#include "curve/window_sums.h"

typedef struct {
  pm_window_matrix matrix;
  const double *resistance; /* of the path, between each value and the next */
  size_t scratch;
} pm_mass_problem;

/* For one block of two or more rows. Row k holds value k, and both are numbered from `offset`. */
pm_status pm_make_mass_problem(pm_context *ctx, int32_t n, const int32_t *first,
                               const int32_t *last, int32_t offset, pm_mass_problem *out);

/* `mass` has a positive first guess, and gets the answer, with a largest entry of 1. It stops once
 * a step of Newton's changes no ratio of masses by more than the share `tolerance`. Returns whether
 * that came about; it cannot if the masses span more than a double's range. */
bool pm_find_masses(const pm_mass_problem *p, const double *weight, double tolerance, double *mass,
                    void *scratch, pm_context *poll);

#endif
