#include "planar/plane.h"

#include "planar/faces.h"

enum { NEARBY_ROWS = 10, NEARBY_PASSES = 10, LEAST_FOR_NEARBY = 2000 };

/* A face rises to the outside or, in a long tube, goes when the tube's end comes by. On regions
 * of lattices the true number is from 0.7 to 1.3 times this. */
static pm_status estimate_moves(pm_context *ctx, pm_plane *p) {
  const int32_t darts = 2 * p->graph.start[p->graph.n];
  const uint64_t mark = pm_mark(ctx);
  int32_t *follow, *across, *depth, *order;
  int32_t **const arrays[] = {&follow, &across, &depth, &order};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) PM_NEW(ctx, *arrays[k], darts);
  for (int32_t d = 0; d < darts; d++) follow[d] = p->embedding.next[across[d] = d ^ 1];
  pm_face_depths(ctx, darts, follow, across, depth, order, &p->faces);
  p->moves = p->faces;
  for (int32_t from = 0, to = 0; from < p->faces; from = to) {
    while (to < p->faces && depth[order[to]] == depth[order[from]]) to++;
    p->moves += (double)(to - from) * pm_min(depth[order[from]], to - from);
  }
  pm_release(ctx, mark);
  return PM_OK;
}

/* A random graph fails the test within a few sqrt(n) rows of its first, at little cost. */
static pm_status test_nearby_rows(pm_context *ctx, const pm_graph *g, bool *planar) {
  const uint64_t mark = pm_mark(ctx);
  int32_t *start, *column, wanted = (int32_t)(NEARBY_ROWS * sqrt(g->n));
  bool *taken, *reached;
  PM_NEW(ctx, taken, g->n);
  PM_NEW(ctx, reached, g->n);
  PM_NEW(ctx, start, g->n + 1.0);
  reached[g->column[0]] = true;
  for (int32_t pass = 0; pass < NEARBY_PASSES; pass++, pm_tick(ctx, g->start[g->n]))
    for (int32_t i = 0; i < g->n && wanted > 0; i++) {
      bool near = false;
      for (int32_t e = g->start[i]; e < g->start[i + 1]; e++) near |= reached[g->column[e]];
      if (!near || taken[i]) continue;
      taken[i] = true;
      wanted--;
      for (int32_t e = g->start[i]; e < g->start[i + 1]; e++) reached[g->column[e]] = true;
    }
  for (int32_t i = 0; i < g->n; i++) start[i + 1] = start[i] + (taken[i] ? pm_degree(g, i) : 0);
  PM_NEW(ctx, column, start[g->n]);
  for (int32_t i = 0; i < g->n; i++)
    for (int32_t e = start[i]; e < start[i + 1]; e++) column[e] = pm_column(g, i, e - start[i]);
  const pm_graph part = {.form = PM_SPARSE, .n = g->n, .start = start, .column = column};
  PM_TRY(pm_embed(ctx, &part, planar, NULL));
  pm_release(ctx, mark);
  return PM_OK;
}

pm_status pm_find_plane(pm_context *ctx, const pm_graph *g, const pm_plane **out) {
  const double edges = pm_edge_count(g);
  const uint64_t mark = pm_mark(ctx);
  pm_plane *p;
  *out = NULL;
  /* By Euler's formula, since every face has four edges or more. */
  if (edges > 4.0 * g->n - 4 || edges <= 2.0 * g->n || edges > PM_MOST_PLANAR_EDGES) return PM_OK;
  if (pm_has_negative(g)) return PM_OK;
  PM_NEW(ctx, p, 1);
  PM_TRY(pm_as_sparse(ctx, g, &p->graph));
  bool planar = true;
  if (g->n >= LEAST_FOR_NEARBY) PM_TRY(test_nearby_rows(ctx, &p->graph, &planar));
  if (planar) PM_TRY(pm_embed(ctx, &p->graph, &planar, &p->embedding));
  if (planar) PM_TRY(estimate_moves(ctx, p));
  /* The same formula proves the drawing right. */
  if (p->faces == edges - 2.0 * g->n + 2) *out = p;
  else pm_release(ctx, mark);
  return PM_OK;
}
