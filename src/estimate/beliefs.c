#include "estimate/beliefs.h"

#include <string.h>

/* Round a cycle, beliefs grow certain of its likelier half, and draws would never show the other.
 * So they stay within this factor of the scaled weights. */
static const double MOST_FACTOR = 3;
/* Passes stop at this number, or this work. If a table would be larger, only one side speaks. */
static const double MOST_PASSES = 8, MOST_WORK = 5e8, MOST_CELLS = 4e6;

typedef struct {
  const pm_balance *b;
  double *bid;           /* of each edge: from the end that spoke last */
  double *ratio, *wants; /* a vertex's table; the chance that it wants 0, 1, ... more partners */
} beliefs;

/* Replaces the bids that a vertex has had by its own. */
static void answer(const beliefs *s, int32_t v) {
  const pm_assignment *const a = s->b->graph;
  const int32_t takes = a->takes[v];
  double *ratio = s->ratio;
  for (int32_t k = 0; k < takes; k++) ratio[k] = s->b->alone[v], s->wants[k] = 0;
  s->wants[takes] = 1;
  for (int32_t k = a->first[v]; k < a->first[v + 1]; k++, ratio += takes)
    pm_add_option(ratio, ratio + takes, takes, s->bid[a->edge[k]]);
  for (int32_t k = a->first[v + 1] - 1; k >= a->first[v]; k--) {
    const int32_t e = a->edge[k];
    double taken = 0, passed = s->wants[0];
    ratio -= takes;
    for (int32_t left = 1; left <= takes; left++) {
      const double share = s->wants[left] / (s->bid[e] + ratio[left - 1]);
      taken += share;
      s->wants[left - 1] += share * s->bid[e];
      passed += s->wants[left] = share * ratio[left - 1];
    }
    const double factor = taken < MOST_FACTOR * passed ? taken / passed : MOST_FACTOR;
    s->bid[e] = s->b->edge[e] * fmax(factor, 1 / MOST_FACTOR);
  }
}

static double cells_of(const pm_assignment *a, int32_t v) {
  return (pm_edges_at(a, v) + 1.0) * a->takes[v];
}

static void speak(pm_context *ctx, const beliefs *s, bool rows) {
  const pm_assignment *const a = s->b->graph;
  for (int32_t v = (rows ? a->rows : a->vertices) - 1; v >= (rows ? 0 : a->rows); v--) {
    answer(s, v);
    pm_tick(ctx, 8 * cells_of(a, v));
  }
}

pm_status pm_find_bids(pm_context *ctx, const pm_balance *b, bool of_rows, double **out) {
  const pm_assignment *const a = b->graph;
  beliefs s = {.b = b};
  double cells = 0, own_cells = 0, work = 0;
  for (int32_t v = 0; v < a->vertices; v++) {
    cells = fmax(cells, cells_of(a, v));
    if ((v < a->rows) == of_rows) own_cells = fmax(own_cells, cells_of(a, v));
    work += 8 * cells_of(a, v);
  }
  PM_NEW(ctx, s.bid, a->edges);
  *out = memcpy(s.bid, b->edge, (size_t)a->edges * sizeof *s.bid);
  if (own_cells > MOST_CELLS) return PM_OK;
  const int32_t passes = cells > MOST_CELLS ? 0 : (int32_t)fmin(MOST_PASSES, MOST_WORK / work);
  PM_NEW(ctx, s.ratio, passes > 0 ? cells : own_cells);
  PM_NEW(ctx, s.wants, a->vertices + 1.0);
  if (passes == 0) speak(ctx, &s, of_rows);
  for (int32_t pass = 0; pass < passes; pass++) {
    speak(ctx, &s, !of_rows);
    speak(ctx, &s, of_rows);
  }
  pm_free(ctx, s.ratio);
  pm_free(ctx, s.wants);
  return PM_OK;
}
