/* The linear system of a Newton step for the scaling of an assignment graph, solved by conjugate
 * gradients with Vaidya's spanning-tree preconditioner (see Bern and others, Support-graph
 * preconditioners, SIAM Journal on Matrix Analysis and Applications 2006).
 *
 * The matrix is a signless Laplacian: x'Ax is the sum of weight * (x[row] + x[column])^2 over the
 * edges, and of ground * x[v]^2 over the vertices. A weight is the second derivative for that edge,
 * and a ground that for the vertex's empty places, plus damping. Changing the sign of the columns'
 * x makes it an ordinary Laplacian plus a positive diagonal. The preconditioner keeps the whole
 * diagonal and the edges of a heaviest spanning forest. Both matrices are strictly diagonally
 * dominant, and so positive definite, as conjugate gradients require.
 *
 * The forest is factored in nearly linear time by eliminating leaves, and an iteration takes
 * O(edges + vertices). The graphs on which Sinkhorn's steps are slow, with long cycles or weights
 * of very different sizes, are the ones that a forest describes well. */
#ifndef PM_LAPLACIAN_H
#define PM_LAPLACIAN_H

#include "graph/assignment.h"

typedef struct {
  const pm_assignment *graph;
  double *weight; /* of each edge: 0 or more */
  double *ground; /* of each vertex: above 0 */
} pm_laplacian;

/* A rough solution of A x = `target`. It overwrites `target` and the matrix, and takes its work
 * from `budget`. */
pm_status pm_solve_laplacian(pm_context *ctx, const pm_laplacian *matrix, double *target,
                             double *budget, double *x);

#endif
