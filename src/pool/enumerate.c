#include "pool/enumerate.h"

#include "pool/cut.h"
#include "pool/sift.h"

/* Pairs `v` by this edge, and takes both ends out, if the others can then be matched. */
static bool try_pair(pm_context *ctx, pm_matcher *m, int32_t v, int32_t edge) {
  const int32_t w = pm_other_end(m->graph, edge, v), old = m->mate[v], rival = m->mate[w];
  if (m->closed[edge] || m->gone[w]) return false;
  m->gone[v] = m->gone[w] = true;
  if (old == w) return true;
  m->mate[old] = m->mate[rival] = PM_ALONE;
  if (pm_augment(ctx, m, old)) {
    m->mate[v] = w, m->mate[w] = v;
    return true;
  }
  m->mate[old] = v, m->mate[rival] = w;
  m->gone[v] = m->gone[w] = false;
  return false;
}

void pm_write_pairing(const int32_t *partner, int32_t people, int32_t *matching, int64_t stride) {
  for (int32_t v = 0; v < people; v++)
    matching[v * stride] = partner[v] == PM_ALONE ? PM_EMPTY_PLACE : 1 + partner[v];
}

pm_status pm_enumerate_pool(pm_context *ctx, const pm_pool *whole, int64_t limit, int32_t *matching,
                            double *log_product, int64_t *count) {
  const uint64_t mark = pm_mark(ctx);
  pm_rest rest;
  pm_sifted sifted;
  pm_matcher *const m = &sifted.matcher;
  int32_t *partner, *chooser, *next; /* at each level: its person, and their next edge */
  PM_TRY(pm_find_rest(ctx, whole, true, &rest));
  PM_TRY(pm_list_pool(ctx, &rest.pool));
  PM_TRY(pm_sift_pool(ctx, &rest.pool, &sifted));
  const pm_assignment *const g = &sifted.graph;
  const int32_t n = pm_people(&rest.pool);
  PM_NEW(ctx, partner, pm_people(whole));
  PM_NEW(ctx, chooser, n + 1.0);
  PM_NEW(ctx, next, n + 1.0);
  *count = 0;
  for (int32_t level = sifted.found ? 0 : -1; level >= 0 && *count < limit; pm_tick(ctx, 20)) {
    const int32_t v = chooser[level];
    if (v < n && next[level] < g->first[v + 1]) {
      if (!try_pair(ctx, m, v, g->edge[next[level]++])) continue;
      for (chooser[++level] = v; chooser[level] < n && m->gone[chooser[level]];) chooser[level]++;
      next[level] = g->first[chooser[level]];
      continue;
    }
    if (v == n && matching != NULL) {
      pm_join_rest(whole, &rest, m->mate, partner);
      pm_write_pairing(partner, pm_people(whole), matching + *count, limit);
      log_product[*count] = pm_log_pairing_weight(whole, partner);
      pm_tick(ctx, 20.0 * pm_people(whole));
    }
    if (v == n) ctx->progress = (double)++*count / (double)limit;
    if (--level >= 0) m->gone[chooser[level]] = m->gone[m->mate[chooser[level]]] = false;
  }
  pm_release(ctx, mark);
  return PM_OK;
}
