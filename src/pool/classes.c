#include "pool/classes.h"

pm_status pm_find_classes(pm_context *ctx, const pm_pool *pool, pm_classes *out) {
  const pm_bars *const b = pool->bars;
  int32_t *of_size; /* from 1 */
  out->count = 0;
  PM_NEW(ctx, out->of_person, pm_people(pool));
  PM_NEW(ctx, of_size, pm_people(pool) + 1.0);
  for (int32_t t = 0; t < b->teams; t++, pm_tick(ctx, 10)) {
    const int32_t size = pm_team_size(b, t), *const member = b->member + b->start[t];
    bool plain = true;
    for (int32_t k = 0; k < size; k++) plain = plain && pm_bars_listed(b, member[k]) == 0;
    if (plain && of_size[size] == 0) of_size[size] = ++out->count;
    for (int32_t k = 0; k < size; k++)
      out->of_person[member[k]] = plain ? of_size[size] - 1 : out->count++;
  }
  pm_free(ctx, of_size);
  return PM_OK;
}

pm_status pm_edges_by_class(pm_context *ctx, const pm_pool *pool, pm_classes classes,
                            pm_count_without *count, const void *self, double *chance) {
  const pm_assignment *const a = &pool->people;
  const int64_t cells = (classes.count + INT64_C(1)) * classes.count;
  pm_wide whole, part;
  double *known; /* for each higher and lower class; the last higher class is nobody's */
  PM_NEW(ctx, known, cells);
  for (int64_t k = 0; k < cells; k++) known[k] = -1;
  PM_TRY(count(ctx, self, PM_ALONE, PM_ALONE, &whole));
  for (int32_t k = 0; k < a->edges + (pm_has_optional(a) ? a->vertices : 0); k++, pm_tick(ctx, 5)) {
    const bool pair = k < a->edges;
    const int32_t v = pair ? a->row[k] : k - a->edges, w = pair ? a->column[k] : PM_ALONE;
    const int32_t own = classes.of_person[v], other = pair ? classes.of_person[w] : classes.count;
    double *const cell = known + (int64_t)pm_max(own, other) * classes.count + pm_min(own, other);
    if (*cell < 0) {
      PM_TRY(count(ctx, self, v, w, &part));
      *cell = fmin(pm_narrow(pm_wide_div(pair ? part : pm_wide_mul(part, a->alone[v]), whole)), 1);
    }
    chance[k] = *cell;
  }
  pm_free(ctx, known);
  return PM_OK;
}
