#include "driver/pairings.h"

void pm_place_fixed_pairs(const pm_blocks *blocks, const pm_batch *batch) {
  const int32_t *const partner = blocks->settled.filling;
  for (int32_t v = 0; v < blocks->graph.n; v++, pm_tick(batch->poll, batch->count)) {
    const bool fixed = partner[v] != PM_NO_PARTNER && partner[v] != v;
    for (int32_t lane = 0; lane < batch->count; lane++)
      batch->matching[v * batch->stride + lane] = fixed ? 1 + partner[v] : PM_EMPTY_PLACE;
  }
}

void pm_mirror_pairs(int32_t people, int32_t alone, const pm_batch *batch) {
  for (int32_t v = 0; v < people; v++, pm_tick(batch->poll, 3.0 * batch->count))
    for (int32_t lane = 0; lane < batch->count; lane++) {
      int32_t *const own = batch->matching + v * batch->stride + lane;
      if (*own > people) *own = alone;
      else if (*own > 0) batch->matching[(*own - 1) * batch->stride + lane] = v + 1;
    }
}

static bool is_pairing(const pm_pool *pool, const int32_t *partner) {
  const pm_included in = pool->people.included;
  for (int32_t v = 0; v < pm_people(pool); v++)
    if (partner[v] != PM_ALONE && (partner[v] == v || partner[partner[v]] != v)) return false;
  for (int32_t k = 0; k < in.count; k++)
    if (partner[in.row[k]] != in.column[k]) return false;
  return true;
}

pm_status pm_weigh_pairings(pm_context *ctx, const pm_pool *pool, const int32_t *matching,
                            int32_t count, double *log_product) {
  const int32_t n = pm_people(pool);
  int32_t *partner;
  PM_NEW(ctx, partner, n);
  for (int32_t draw = 0; draw < count; draw++, pm_tick(ctx, 20.0 * n)) {
    for (int64_t v = 0; v < n; v++) {
      const int32_t own = matching[v * count + draw];
      partner[v] = own == PM_EMPTY_PLACE ? PM_ALONE : own - 1;
    }
    log_product[draw] =
        is_pairing(pool, partner) ? pm_log_pairing_weight(pool, partner) : -INFINITY;
  }
  pm_free(ctx, partner);
  return PM_OK;
}
