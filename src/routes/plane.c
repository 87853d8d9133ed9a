/* Planar blocks with positive weights, by the star-triangle moves of planar/plane.h. */
#include "dense/rounded.h"
#include "graph/dyadic.h"
#include "routes/table.h"

static pm_status find(pm_context *ctx, const pm_block *block, pm_demand demand, pm_cost to_beat,
                      const void **self) {
  (void)to_beat;
  PM_TRY(pm_find_plane(ctx, &block->graph, &demand.clues->plane));
  *self = demand.clues->plane;
  return PM_OK;
}

static pm_cost cost(const void *self, pm_goal goal) {
  const pm_plane *const p = self;
  const double edges = p->graph.start[p->graph.n];
  pm_cost out = {true, 1e4 + 600 * edges, 200 * edges, .each = 2 * p->moves};
  if (goal == PM_FOR_COUNT) {
    out.work += pm_plane_count_work(p, PM_ACCURACY);
  } else if (goal == PM_FOR_DIGITS) {
    out.work += (2 + pm_permanent_bits(&p->graph) / 61) * (2e4 + 100 * p->moves + 20 * edges);
    out.bytes += 24 * p->moves;
  } else if (goal == PM_FOR_DRAWS) {
    out.work += 350 * p->moves;
    out.bytes += 90 * p->moves;
  } else {
    out.work += 4000 * p->moves;
    out.bytes += 350 * p->moves + 300 * edges;
  }
  return out;
}

static pm_status count(pm_context *ctx, const void *self, pm_wide *out, double *error) {
  return pm_plane_count(ctx, self, PM_ACCURACY, out, error);
}

static pm_status digits(pm_context *ctx, const void *self, mpz_ptr out, int64_t *shift) {
  return pm_plane_whole(ctx, self, out, shift);
}

static pm_status edges(pm_context *ctx, const void *self, double *probability) {
  return pm_plane_edges(ctx, self, probability);
}

static pm_status sampler(pm_context *ctx, const void *self, pm_sampler *out) {
  return pm_plane_sampler(ctx, self, out);
}

const pm_route pm_plane_route = {.name = "plane",
                                 .find = find,
                                 .cost = cost,
                                 .count = count,
                                 .digits = digits,
                                 .edges = edges,
                                 .sampler = sampler,
                                 .searches = true};
