#include "estimate/beliefs.h"

#include <string.h>

/* Round a cycle, beliefs grow certain of its likelier half, and draws would never show the other.
 * So they stay within this factor of the scaled weights. */
static const double MOST_FACTOR = 3;
/* Passes stop at this number, or this work. If a table would have more than PM_MOST_CELLS, only
 * one side is updated. */
static const double MOST_PASSES = 8, MOST_WORK = 5e8;

/* Returns the table's last line, which has all the options. */
static const double *fill_table(const pm_options *o) {
  double *ratio = o->table;
  pm_start_ratios(o->empties, o->places, ratio);
  for (int32_t k = 0; k < o->count; k++, ratio += o->places)
    pm_add_option(ratio, ratio + o->places, o->places, o->odds[k]);
  return ratio;
}

/* The table is filled forwards over the options. The chance that the vertex wants 0, 1, ... more of
 * them is carried backwards. */
void pm_leave_each_out(const pm_options *o, double *wants, double *factor) {
  const double *ratio = fill_table(o);
  for (int32_t k = 0; k < o->places; k++) wants[k] = 0;
  wants[o->places] = 1;
  for (int32_t k = o->count - 1; k >= 0; k--) {
    const double odds = o->odds[k];
    double taken = 0, passed = wants[0];
    ratio -= o->places;
    for (int32_t left = 1; left <= o->places; left++) {
      const double share = wants[left] / (odds + ratio[left - 1]);
      taken += share;
      wants[left - 1] += share * odds;
      passed += wants[left] = share * ratio[left - 1];
    }
    factor[k] = taken / passed;
  }
}

int32_t pm_pick_options(const pm_options *o, pm_random *random, int32_t *picked, pm_wide *weight) {
  const double *ratio = fill_table(o);
  int32_t count = 0;
  for (int32_t k = 0; k < o->places; k++) *weight = pm_wide_mul(*weight, pm_widen(ratio[k]));
  for (int32_t k = o->count - 1; k >= 0 && count < o->places; k--) {
    const double rest = (ratio -= o->places)[o->places - count - 1];
    if (pm_uniform(random) * (o->odds[k] + rest) < o->odds[k]) picked[count++] = k;
  }
  return count;
}

pm_wide pm_weigh_options(const pm_options *o) {
  pm_wide product = {1, 0};
  pm_start_ratios(o->empties, o->places, o->table);
  for (int32_t k = 0; k < o->count; k++) pm_add_option(o->table, o->table, o->places, o->odds[k]);
  for (int32_t k = 0; k < o->places; k++) product = pm_wide_mul(product, pm_widen(o->table[k]));
  return product;
}

typedef struct {
  const pm_balance *b;
  double *message;                       /* of each edge: from the end that was updated last */
  double *odds, *factor, *table, *wants; /* for one vertex */
} beliefs;

/* Replaces the messages that have come to a vertex by those that it sends. */
static void update_vertex(const beliefs *s, int32_t v) {
  const pm_assignment *const a = s->b->graph;
  const int32_t *const edge = a->edge + a->first[v];
  const pm_options o = {pm_edges_at(a, v), a->takes[v], pm_scaled_empties(s->b, v), s->odds,
                        s->table};
  for (int32_t k = 0; k < o.count; k++) s->odds[k] = s->message[edge[k]];
  pm_leave_each_out(&o, s->wants, s->factor);
  for (int32_t k = 0; k < o.count; k++) {
    const double factor = s->factor[k] < MOST_FACTOR ? s->factor[k] : MOST_FACTOR;
    s->message[edge[k]] = s->b->edge[edge[k]] * fmax(factor, 1 / MOST_FACTOR);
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
  if (own.most > PM_MOST_CELLS) return PM_OK;
  const int32_t passes = cells > PM_MOST_CELLS ? 0 : (int32_t)fmin(MOST_PASSES, MOST_WORK / work);
  const uint64_t mark = pm_mark(ctx);
  PM_NEW(ctx, s.table, passes > 0 ? cells : own.most);
  PM_NEW(ctx, s.odds, a->vertices);
  PM_NEW(ctx, s.factor, a->vertices);
  PM_NEW(ctx, s.wants, a->vertices + 1.0);
  if (passes == 0) update_side(ctx, &s, senders);
  for (int32_t pass = 0; pass < passes; pass++) {
    update_side(ctx, &s, others);
    update_side(ctx, &s, senders);
  }
  pm_release(ctx, mark);
  return PM_OK;
}
