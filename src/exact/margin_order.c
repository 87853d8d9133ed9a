#include "exact/margin_order.h"

#include <stdlib.h>

#include "base/sort.h"

enum { GUESSED_TURNS = 12 };
static const double TWO_PI = 6.3; /* for the peak of a normal law */

static int32_t compare_wide(pm_wide a, pm_wide b) {
  if (a.scale != b.scale) return a.scale < b.scale ? -1 : 1;
  return (a.mantissa > b.mantissa) - (a.mantissa < b.mantissa);
}

static bool treats_all_alike(const pm_assignment *a, int32_t v, int32_t slots) {
  for (int32_t k = a->first[v] + 1; k < a->first[v + 1]; k++)
    if (compare_wide(pm_edge_weight(a, a->edge[k]), pm_edge_weight(a, a->edge[k - 1])) != 0)
      return false;
  return pm_edges_at(a, v) == slots;
}

/* Those that split classes go first, so that the classes soon merge; then the largest. */
static pm_status order_turns(pm_context *ctx, pm_margins *m, int32_t first) {
  const pm_assignment *const a = m->graph;
  int32_t *key;
  PM_TRY(pm_identity(ctx, m->turns, &m->turn_vertex));
  PM_NEW(ctx, key, m->turns);
  for (int32_t t = 0; t < m->turns; t++)
    key[t] = treats_all_alike(a, first + t, m->slots) ? 2 * m->slots - a->takes[first + t]
                                                      : pm_edges_at(a, first + t) - 1;
  PM_TRY(pm_sort_by(ctx, m->turn_vertex, m->turns, key, 2 * m->slots));
  for (int32_t t = 0; t < m->turns; t++) m->turn_vertex[t] += first;
  return PM_OK;
}

typedef struct {
  const pm_wide *cell;
  int32_t turns, vertex, takes;
} slot;

static int32_t last_difference(const slot *a, const slot *b) {
  int32_t t = a->turns;
  while (t >= 0 && compare_wide(a->cell[t], b->cell[t]) == 0) t--;
  return t;
}

/* From the last turn back, so that a class is a run of slots at every turn. */
static int by_future(const void *first, const void *second) {
  const slot *const a = first, *const b = second;
  const int32_t t = last_difference(a, b);
  if (t >= 0) return compare_wide(a->cell[t], b->cell[t]);
  return a->takes != b->takes ? b->takes - a->takes : a->vertex - b->vertex;
}

static pm_status order_slots(pm_context *ctx, pm_margins *m, int32_t first) {
  const pm_assignment *const a = m->graph;
  pm_wide *cell;
  slot *all;
  PM_NEW(ctx, cell, m->slots * (m->turns + 1.0));
  PM_NEW(ctx, all, m->slots);
  for (int32_t t = 0; t < m->turns; t++)
    for (int32_t v = m->turn_vertex[t], k = a->first[v]; k < a->first[v + 1]; k++, pm_tick(ctx, 20))
      cell[pm_cell_at(m, pm_other_end(a, a->edge[k], v) - first, t)] =
          pm_edge_weight(a, a->edge[k]);
  for (int32_t p = 0; p < m->slots; p++) {
    cell[pm_cell_at(m, p, m->turns)] = a->alone[first + p];
    all[p] = (slot){cell + pm_cell_at(m, p, 0), m->turns, first + p, a->takes[first + p]};
  }
  qsort(all, (size_t)m->slots, sizeof *all, by_future);
  for (int32_t p = 0; p < m->slots; p++, pm_tick(ctx, 50.0 * m->turns)) {
    m->slot_vertex[p] = all[p].vertex;
    m->split[p] = p == 0 ? m->turns : last_difference(all + p - 1, all + p);
    for (int32_t t = m->turns, later = 0; t >= 0; t--) {
      m->cell[pm_cell_at(m, p, t)] = all[p].cell[t];
      m->later[pm_cell_at(m, p, t)] = later;
      later += t < m->turns && all[p].cell[t].mantissa != 0;
    }
  }
  pm_free(ctx, cell);
  pm_free(ctx, all);
  return PM_OK;
}

static int by_falling(const void *a, const void *b) {
  return *(const int32_t *)b - *(const int32_t *)a;
}

/* Of the classes after a turn. */
typedef struct {
  double variance;              /* of the sum of their places */
  double log_choices, most_run; /* of a typical state; and the most of that from one run */
} spread;

/* The falling lists that a class can have after a turn, whatever their sum. */
static double count_lists(const pm_margins *m, int32_t turn, int32_t from, int32_t to,
                          int32_t *takes, double *ways, spread *all) {
  const int32_t later = m->later[pm_cell_at(m, from, turn)];
  int32_t seen = 0;
  for (int32_t p = from; p < to; p++) {
    takes[p] = m->graph->takes[m->slot_vertex[p]];
    seen = pm_max(seen, pm_edges_at(m->graph, m->slot_vertex[p]) - later);
  }
  qsort(takes + from, (size_t)(to - from), sizeof *takes, by_falling);
  const int32_t top = pm_min(takes[from], later);
  int32_t span = 0, values = 1;
  for (int32_t k = 0; k <= top; k++) ways[k] = 1;
  for (int32_t p = from; p < to; p++) {
    const int32_t high = pm_min(takes[p], later), low = pm_min(high, pm_max(0, takes[p] - seen));
    double sum = 0;
    for (int32_t k = top; k >= 0; k--)
      ways[k] = sum = fmin(sum + (k >= low && k <= high ? ways[k] : 0), 1e200);
    all->variance += (high - low) * (high - low + 1.0 + to - from) / 12;
    span = pm_max(span, high - low);
    values += p > from && takes[p] != takes[p - 1];
  }
  const double runs = pm_min(pm_min(top, to - from), pm_max(values, span));
  if (runs == 0) return ways[0];
  const double each = log1p(fmin((to - from) / runs, m->graph->takes[m->turn_vertex[turn + 1]]));
  all->log_choices += runs * each;
  all->most_run = fmax(all->most_run, each);
  return ways[0];
}

static pm_status guess_moves(pm_context *ctx, pm_margins *m) {
  const int32_t gap = 1 + m->turns / GUESSED_TURNS;
  int32_t *takes;
  double *ways;
  PM_NEW(ctx, takes, m->slots);
  PM_NEW(ctx, ways, m->turns + 1.0);
  for (int32_t t = 0; t < m->turns - 1; t += gap, pm_tick(ctx, m->slots * (m->turns + 100.0))) {
    double log_states = 0;
    spread all = {0};
    for (int32_t from = 0, to = 1; from < m->slots; from = to++) {
      while (to < m->slots && m->split[to] <= t) to++;
      log_states += log(count_lists(m, t, from, to, takes, ways, &all));
    }
    const double next = m->graph->takes[m->turn_vertex[t + 1]];
    /* What a turn must take in all decides what it takes from one run. */
    if (!pm_is_optional(m->graph, m->turn_vertex[t + 1])) all.log_choices -= all.most_run;
    const double log_choices = fmin(all.log_choices, next * log(m->slots) - lgamma(next + 1));
    m->moves += gap * exp(fmin(log_states + log_choices, 600)) / sqrt(1 + TWO_PI * all.variance);
  }
  return PM_OK;
}

pm_status pm_order_margins(pm_context *ctx, const pm_assignment *a, bool rows_take_turns,
                           pm_margins *out) {
  const pm_side choosers = pm_side_of(a, rows_take_turns);
  const int32_t turns = pm_side_size(choosers);
  *out = (pm_margins){.graph = a, .turns = turns, .slots = a->vertices - turns};
  PM_NEW(ctx, out->slot_vertex, out->slots);
  PM_NEW(ctx, out->split, out->slots);
  PM_NEW(ctx, out->cell, out->slots * (turns + 1.0));
  PM_NEW(ctx, out->later, out->slots * (turns + 1.0));
  PM_TRY(order_turns(ctx, out, choosers.from));
  PM_TRY(order_slots(ctx, out, pm_side_of(a, !rows_take_turns).from));
  return guess_moves(ctx, out);
}
