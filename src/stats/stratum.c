#include "stats/stratum.h"

#include "base/sort.h"

static double tied_pairs(const pm_stratum *s) {
  int64_t pairs = 0;
  for (int32_t c = 0, earlier = 0, events = 0; c < s->n; events += s->event[c++], earlier++) {
    if (c > 0 && s->y[c] != s->y[c - 1]) earlier = events = 0;
    pairs += s->event[c] ? earlier : events;
  }
  return (double)pairs;
}

static bool has_upper_limit(const pm_stratum *s) {
  for (int32_t i = 0; i < s->n; i++)
    if (s->last[i] < s->n - 1) return true;
  return false;
}

static pm_status rank_within(pm_context *ctx, pm_ranks ranks, int32_t n, const int32_t *stratum,
                             int32_t *x) {
  const uint64_t mark = pm_mark(ctx);
  int32_t *row, *seen, *count;
  PM_TRY(pm_identity(ctx, n, &row));
  PM_TRY(pm_sort_by(ctx, row, n, ranks.x, n + 1));
  PM_NEW(ctx, seen, ranks.strata);
  PM_NEW(ctx, count, ranks.strata);
  for (const int32_t *i = row; i < row + n; i++, pm_tick(ctx, 10)) {
    x[*i] = count[stratum[*i]] += ranks.x[*i] != seen[stratum[*i]];
    seen[stratum[*i]] = ranks.x[*i];
  }
  pm_release(ctx, mark);
  return PM_OK;
}

pm_status pm_make_strata(pm_context *ctx, const pm_graph *g, pm_ranks ranks, bool rank_x,
                         const pm_stratum **out) {
  pm_stratum *strata;
  int32_t *first, *last, *x, *entering, *stratum, *key;
  int32_t **const arrays[] = {&first, &last, &x, &stratum, &key};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) PM_NEW(ctx, *arrays[k], g->n);
  PM_NEW(ctx, strata, ranks.strata);
  PM_TRY(pm_identity(ctx, g->n, &entering));
  for (int32_t k = 0, at = 0; k < ranks.strata; at = ranks.end[k++]) {
    pm_stratum *const s = strata + k;
    *s = (pm_stratum){.n = ranks.end[k] - at,
                      .offset = at,
                      .first = first + at,
                      .last = last + at,
                      .x = (rank_x ? x : ranks.x) + at,
                      .y = ranks.y + at,
                      .event = ranks.event + at,
                      .entering = entering + at};
    for (int32_t i = at; i < ranks.end[k]; i++, pm_tick(ctx, 20)) {
      first[i] = g->first[i] - at, last[i] = g->last[i] - at, stratum[i] = k;
      s->edges += last[i] - first[i] + 1;
    }
    s->side = ranks.backward ? -1 : has_upper_limit(s) ? 0 : 1;
    s->tied_pairs = tied_pairs(s);
    for (int32_t i = at; i < ranks.end[k]; i++)
      key[i] = at + (s->side < 0 ? s->n - 1 - last[i] : first[i]);
  }
  PM_TRY(pm_sort_by(ctx, entering, g->n, key, g->n));
  for (int32_t i = 0; i < g->n; i++) entering[i] -= strata[stratum[i]].offset;
  if (rank_x) PM_TRY(rank_within(ctx, ranks, g->n, stratum, x));
  pm_free(ctx, stratum);
  pm_free(ctx, key);
  *out = strata;
  return PM_OK;
}
