/* Exact answers for a planar block with positive weights, by taking its network apart. */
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

/* Each probability has a relative error below 1e-9, unless it is too small for a double. */
pm_status pm_plane_edges(pm_context *ctx, const pm_plane *p, double *probability);

pm_status pm_plane_sampler(pm_context *ctx, const pm_plane *p, pm_sampler *out);

#endif
