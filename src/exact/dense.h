/* Small blocks as full matrices, in floating point. */
#ifndef PM_DENSE_H
#define PM_DENSE_H

#include "base/wide.h"
#include "graph/graph.h"

/* The block scaled to be doubly stochastic, signs aside. Its permanent is then at least n! / n^n
 * and no term of Glynn's formula passes 1, however sparse or uneven the block was. */
typedef struct {
  int32_t n;
  double *entry;  /* [row][column] */
  pm_wide factor; /* the block's permanent over this one's */
  bool negative;  /* some entry is */
} pm_dense;

pm_status pm_dense_matrix(pm_context *ctx, const pm_graph *g, pm_dense *out);

/* The permanent by Glynn's formula, and an estimate of its relative error that errs high. */
pm_status pm_dense_count(pm_context *ctx, const pm_graph *g, pm_wide *count, double *error);

#endif
