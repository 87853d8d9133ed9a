/* Exact counts, edge probabilities and draws for a planar block with positive weights, by
 * star-triangle reduction of a free-fermion six-vertex model.
 *
 * The block becomes a network of crossings whose total weight is the permanent (planar/network.h).
 * Local moves that keep the total then take the network apart (planar/reduction.h), as series,
 * parallel and star-triangle moves take apart an electrical network (Feo and Provan, Operations
 * Research 1993). The encoding, the formulas of the moves and the bound on their rounding error are
 * our own, and vignette("derivations") proves them. Unlike Kasteleyn's determinant, the method
 * never subtracts, so the relative error of a count does not depend on the weights.
 *
 * A block with n rows takes O(n^2) moves, and a region of a lattice O(n^1.5). A count takes a fixed
 * time for each move, and O(n) memory. Exact digits take a pass over the moves for every 61 bits.
 * Digits, edge probabilities and draws keep all the moves in memory. */
#ifndef PM_PLANE_H
#define PM_PLANE_H

#include "base/bigint.h"
#include "base/sampler.h"
#include "planar/embedding.h"

enum { PM_MOST_PLANAR_EDGES = 1 << 25 };

typedef struct {
  pm_graph graph; /* sparse */
  pm_embedding embedding;
  int32_t faces;
  double moves; /* an estimate */
} pm_plane;

/* Sets *out, or NULL if the block is not planar, is one cycle, or has a negative weight. */
pm_status pm_find_plane(pm_context *ctx, const pm_graph *g, const pm_plane **out);

/* `error` is a proven bound on the relative error, and no more than `accuracy`. */
pm_status pm_plane_count(pm_context *ctx, const pm_plane *p, double accuracy, pm_wide *count,
                         double *error);
double pm_plane_count_work(const pm_plane *p, double accuracy);

/* The permanent is count * 2^shift. */
pm_status pm_plane_whole(pm_context *ctx, const pm_plane *p, mpz_ptr count, int64_t *shift);

/* Each probability has a relative error below 1e-9, unless it is too small for a double. That error
 * is estimated from two precisions, and is not a proven bound. */
pm_status pm_plane_edges(pm_context *ctx, const pm_plane *p, double *probability);

pm_status pm_plane_sampler(pm_context *ctx, const pm_plane *p, pm_sampler *out);

#endif
