#include "estimate/beliefs.h"

#include <string.h>

/* Round a cycle, beliefs grow certain of its likelier half, and draws would never show the other.
 * So they stay within this factor of the scaled weights. */
static const double MOST_FACTOR = 3;
/* Passes stop at this number, or this work. If a table would have more than MOST_CELLS, only
 * one side is updated. */
static const double MOST_PASSES = 8, MOST_WORK = 5e8, MOST_CELLS = 4e6;

typedef struct {
  const pm_balance *b;
  double *message;       /* of each edge: from the end that was updated last */
  double *ratio, *wants; /* a vertex's table; the chance that it wants 0, 1, ... more partners */
} beliefs;

/* Replaces the messages that have come to a vertex by those that it sends. The table is filled
 * forwards over its edges, and the chances are carried backwards. */
static void update_vertex(const beliefs *s, int32_t v) {
  const pm_assignment *const a = s->b->graph;
  const int32_t takes = a->takes[v];
  double *ratio = s->ratio;
  for (int32_t k = 0; k < takes; k++) ratio[k] = s->b->alone[v], s->wants[k] = 0;
  s->wants[takes] = 1;
  for (int32_t k = a->first[v]; k < a->first[v + 1]; k++, ratio += takes)
    pm_add_option(ratio, ratio + takes, takes, s->message[a->edge[k]]);
  for (int32_t k = a->first[v + 1] - 1; k >= a->first[v]; k--) {
    const int32_t e = a->edge[k];
    double taken = 0, passed = s->wants[0];
    ratio -= takes;
    for (int32_t left = 1; left <= takes; left++) {
      const double share = s->wants[left] / (s->message[e] + ratio[left - 1]);
      taken += share;
      s->wants[left - 1] += share * s->message[e];
      passed += s->wants[left] = share * ratio[left - 1];
    }
    const double factor = taken < MOST_FACTOR * passed ? taken / passed : MOST_FACTOR;
    s->message[e] = s->b->edge[e] * fmax(factor, 1 / MOST_FACTOR);
  }
}

static void update_side(pm_context *ctx, const beliefs *s, pm_side side) {
  for (int32_t v = side.to - 1; v >= side.from; v--) {
    update_vertex(s, v);
    pm_tick(ctx, 8 * (double)pm_table_cells(s->b->graph, v));
  }
}

pm_cells pm_count_cells(const pm_assignment *a, pm_side side) {
  pm_cells cells = {0, 0};
  for (int32_t v = side.from; v < side.to; v++) {
    const double own = (double)pm_table_cells(a, v);
    cells.most = fmax(cells.most, own);
    cells.all += own;
  }
  return cells;
}

pm_status pm_find_messages(pm_context *ctx, const pm_balance *b, bool of_rows, double **out) {
  const pm_assignment *const a = b->graph;
  const pm_side senders = pm_side_of(a, of_rows), others = pm_side_of(a, !of_rows);
  const pm_cells own = pm_count_cells(a, senders), other = pm_count_cells(a, others);
  const double cells = fmax(own.most, other.most), work = 8 * (own.all + other.all);
  beliefs s = {.b = b};
  PM_NEW(ctx, s.message, a->edges);
  *out = memcpy(s.message, b->edge, (size_t)a->edges * sizeof *s.message);
  if (own.most > MOST_CELLS) return PM_OK;
  const int32_t passes = cells > MOST_CELLS ? 0 : (int32_t)fmin(MOST_PASSES, MOST_WORK / work);
  PM_NEW(ctx, s.ratio, passes > 0 ? cells : own.most);
  PM_NEW(ctx, s.wants, a->vertices + 1.0);
  if (passes == 0) update_side(ctx, &s, senders);
  for (int32_t pass = 0; pass < passes; pass++) {
    update_side(ctx, &s, others);
    update_side(ctx, &s, senders);
  }
  pm_free(ctx, s.ratio);
  pm_free(ctx, s.wants);
  return PM_OK;
}
