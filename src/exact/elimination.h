/* Exact answers for an assignment graph, from a table of all states that follows a schedule. Its
 * cost is exponential in the open vertices, and so at worst in the smaller side. */
#ifndef PM_ELIMINATION_H
#define PM_ELIMINATION_H

#include "base/modular.h"
#include "base/sampler.h"
#include "exact/elimination_order.h"

/* With `absolute`, the weights lose their signs. */
pm_status pm_elimination_count(pm_context *ctx, const pm_elimination_order *s, bool absolute,
                               pm_wide *count);
pm_status pm_elimination_residue(pm_context *ctx, const pm_elimination_order *s, const pm_field *f,
                                 uint64_t *residue);

/* Another kind of number for the table. Each edge's weight, or vertex's weight alone, is a code. */
typedef struct {
  void *self;
  size_t size; /* of a number; all bits 0 is the number 0 */
  void (*set_weight)(void *self, double code);
  /* out = weight * a + b, where `out` may be `a` or `b` */
  void (*multiply_add)(const void *self, const void *a, const void *b, void *out);
} pm_ring;

/* `total` holds the number 1, and gets the result. */
pm_status pm_elimination_in_ring(pm_context *ctx, const pm_elimination_order *s,
                                 const pm_ring *ring, void *total);

/* The chance of each edge, and then each vertex's expected empty places. */
pm_status pm_elimination_edges(pm_context *ctx, const pm_elimination_order *s, double *expected);
pm_status pm_elimination_sampler(pm_context *ctx, const pm_elimination_order *s, pm_sampler *out);

#endif
