/* Small blocks as full matrices. */
#ifndef PM_SQUARE_H
#define PM_SQUARE_H

#include "base/wide.h"
#include "graph/graph.h"

/* Glynn's kernel takes the first size and more. Below the second, a plan prefers a sweep. */
enum { PM_GLYNN_MIN = 8, PM_DENSE_MIN = 12, PM_DENSE_MAX = 40 };

typedef struct {
  int32_t n, parts; /* an entry has one part, or a real and an imaginary one */
  double *entry;    /* [row][column][part] */
} pm_square;

static inline int32_t pm_square_size(const pm_square *a) { return a->n * a->n * a->parts; }

/* The matrix of a graph. With `values`, its weights are codes: see exact/complex.h. */
pm_status pm_square_of(pm_context *ctx, const pm_graph *g, const double *values, pm_square *out);

/* Factors for the rows and the columns that make the entries' sizes doubly stochastic. Without
 * signs, the permanent is then at least n! / n^n and no term of Glynn's formula passes 1, however
 * sparse or uneven the matrix was. */
typedef struct {
  pm_wide row[PM_DENSE_MAX], column[PM_DENSE_MAX];
} pm_factors;

/* False unless a few of Sinkhorn's passes in plain doubles are enough. */
bool pm_quick_factors(const pm_square *a, pm_factors *out);
/* `g` is the block that `a` was made from. */
pm_status pm_find_factors(pm_context *ctx, const pm_graph *g, const pm_square *a, pm_factors *out);

/* Scales the entries, and returns the old permanent over the new. `lost`, if not NULL, gets what
 * rounding took from each entry. */
pm_wide pm_apply_factors(pm_square *a, const pm_factors *f, double *lost);

#endif
