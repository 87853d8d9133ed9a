/* Exact counts, draws and edge probabilities for an assignment graph, by variable elimination
 * (Dechter, Artificial Intelligence 1999) along an order from exact/elimination_order.h.
 *
 * A table holds, for each number of edges that the open vertices may have so far, the total weight
 * of the sets of edges so far that give those numbers. Offering an edge adds the sets that use it.
 * Closing a vertex sums over its number, from its least load up, with its weight `alone` for each
 * place left empty. The edges to come meet only open vertices, so the table forgets nothing that
 * matters, and its last entry is the count. Draws and probabilities go back through the same sums,
 * and take each term with its share of the sum.
 *
 * The table's size is the product of (places + 1) over the open vertices, and each edge and each
 * vertex costs one pass over it. That is exponential in the number open at once, which need not be
 * more than the smaller side and one vertex of the other. Draws and probabilities also keep a
 * double for each addition; a draw then takes O(edges + vertices). */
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
