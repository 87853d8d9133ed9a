#include "pool/sift.h"

#include "pool/cut.h"

/* The work that sifting may take: in any case, and for each edge. */
static const double LEAST_WORK = 3e8, WORK_AN_EDGE = 100;

pm_status pm_find_parts(pm_context *ctx, const pm_assignment *g, int32_t vertices,
                        const bool *closed, pm_parts *out) {
  int32_t *queue;
  out->count = 0;
  PM_NEW(ctx, out->part, vertices);
  PM_NEW(ctx, out->side, vertices);
  PM_NEW(ctx, out->odd, vertices);
  PM_NEW(ctx, queue, vertices);
  for (int32_t v = 0; v < vertices; v++) out->part[v] = -1;
  for (int32_t root = 0; root < vertices; root++) {
    if (out->part[root] >= 0) continue;
    const int32_t part = out->part[queue[0] = root] = out->count++;
    for (int32_t head = 0, size = 1; head < size; head++)
      for (int32_t v = queue[head], k = g->first[v]; k < g->first[v + 1]; k++, pm_tick(ctx, 8)) {
        const int32_t w = pm_other_end(g, g->edge[k], v);
        if (w >= vertices || closed[g->edge[k]]) continue;
        if (out->part[w] < 0) out->part[queue[size++] = w] = part, out->side[w] = !out->side[v];
        else if (out->side[w] == out->side[v]) out->odd[part] = true;
      }
  }
  pm_free(ctx, queue);
  return PM_OK;
}

/* Whoever sits out is in the one part of odd size and, if that is bipartite, on its larger side. */
static void sift_ghost(const pm_parts *parts, pm_matcher *m) {
  const pm_assignment *const g = m->graph;
  const int32_t ghost = g->vertices - 1, mate = m->mate[ghost], part = parts->part[mate];
  for (int32_t k = g->first[ghost]; k < g->first[ghost + 1]; k++) {
    const int32_t v = g->row[g->edge[k]];
    m->closed[g->edge[k]] =
        parts->part[v] != part || (!parts->odd[part] && parts->side[v] != parts->side[mate]);
  }
}

static bool are_all_optional(const pm_assignment *people) {
  for (int32_t v = 0; v < people->vertices; v++)
    if (!pm_is_optional(people, v)) return false;
  return true;
}

pm_status pm_sift_pool(pm_context *ctx, const pm_pool *pool, pm_sifted *out) {
  const int32_t real = pm_people(pool) - pool->ghost;
  pm_matcher *const m = &out->matcher;
  PM_TRY(pm_double_people(ctx, &pool->people, &out->graph));
  PM_TRY(pm_new_matcher(ctx, &out->graph, m));
  out->found = pm_match_most(ctx, m, pm_stream(0, 0)) == 0;
  out->complete = true;
  if (!out->found || are_all_optional(&pool->people)) return PM_OK;
  const uint64_t mark = pm_mark(ctx);
  const double limit = ctx->spent + LEAST_WORK + WORK_AN_EDGE * out->graph.edges;
  pm_parts parts;
  bool *usable;
  PM_TRY(pm_find_parts(ctx, &pool->people, real, m->closed, &parts));
  PM_NEW(ctx, usable, out->graph.edges);
  if (pool->ghost) sift_ghost(&parts, m);
  for (int32_t v = 0; v < real && (out->complete = ctx->spent < limit); v++)
    if (parts.odd[parts.part[v]]) pm_sift_vertex(ctx, m, v, usable);
  pm_release(ctx, mark);
  return PM_OK;
}
