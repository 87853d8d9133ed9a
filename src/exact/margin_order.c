#include "exact/margin_order.h"

#include <stdlib.h>

#include "base/sort.h"

enum { GUESSED_TURNS = 12 };
static const double TWO_PI = 6.3; /* for the peak of a normal law */

static int32_t compare_wide(pm_wide a, pm_wide b) {
  if (a.scale != b.scale) return a.scale < b.scale ? -1 : 1;
  return (a.mantissa > b.mantissa) - (a.mantissa < b.mantissa);
}

static bool treats_all_alike(const pm_assignment *a, int32_t v, int32_t receivers) {
  for (int32_t k = a->first[v] + 1; k < a->first[v + 1]; k++)
    if (compare_wide(pm_edge_weight(a, a->edge[k]), pm_edge_weight(a, a->edge[k - 1])) != 0)
      return false;
  return pm_edges_at(a, v) == receivers;
}

/* Choosers that tell receivers apart go first, those with the fewest edges before the others, so
 * that the classes soon merge. The rest follow in falling order of their places. */
static pm_status order_turns(pm_context *ctx, pm_margins *m, int32_t first) {
  const pm_assignment *const a = m->graph;
  int32_t *key;
  PM_TRY(pm_identity(ctx, m->turns, &m->chooser_vertex));
  PM_NEW(ctx, key, m->turns);
  for (int32_t t = 0; t < m->turns; t++)
    key[t] = treats_all_alike(a, first + t, m->receivers) ? 2 * m->receivers - a->takes[first + t]
                                                          : pm_edges_at(a, first + t) - 1;
  PM_TRY(pm_sort_by(ctx, m->chooser_vertex, m->turns, key, 2 * m->receivers));
  for (int32_t t = 0; t < m->turns; t++) m->chooser_vertex[t] += first;
  return PM_OK;
}

typedef struct {
  const pm_wide *cell;
  int32_t turns, vertex, takes, empty_limit;
} sort_key;

static int32_t last_difference(const sort_key *a, const sort_key *b) {
  int32_t t = a->turns;
  if (a->empty_limit != b->empty_limit) return t;
  while (t >= 0 && compare_wide(a->cell[t], b->cell[t]) == 0) t--;
  return t;
}

/* From the last turn back, so that a class has consecutive receivers at every turn. */
static int by_future(const void *first, const void *second) {
  const sort_key *const a = first, *const b = second;
  const int32_t t = last_difference(a, b);
  if (a->empty_limit != b->empty_limit) return a->empty_limit < b->empty_limit ? -1 : 1;
  if (t >= 0) return compare_wide(a->cell[t], b->cell[t]);
  return a->takes != b->takes ? b->takes - a->takes : a->vertex - b->vertex;
}

static pm_status order_receivers(pm_context *ctx, pm_margins *m, int32_t first) {
  const pm_assignment *const a = m->graph;
  pm_wide *cell;
  sort_key *all;
  PM_NEW(ctx, cell, m->receivers * (m->turns + 1.0));
  PM_NEW(ctx, all, m->receivers);
  for (int32_t t = 0; t < m->turns; t++)
    for (int32_t v = m->chooser_vertex[t], k = a->first[v]; k < a->first[v + 1];
         k++, pm_tick(ctx, 20))
      cell[pm_cell_at(m, pm_other_end(a, a->edge[k], v) - first, t)] =
          pm_edge_weight(a, a->edge[k]);
  for (int32_t p = 0; p < m->receivers; p++) {
    cell[pm_cell_at(m, p, m->turns)] = a->alone[first + p];
    all[p] = (sort_key){cell + pm_cell_at(m, p, 0), m->turns, first + p, a->takes[first + p],
                        pm_empty_limit(a, first + p)};
  }
  qsort(all, (size_t)m->receivers, sizeof *all, by_future);
  for (int32_t p = 0; p < m->receivers; p++, pm_tick(ctx, 50.0 * m->turns)) {
    m->receiver_vertex[p] = all[p].vertex;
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

/* Sums over the classes that there are after a turn. */
typedef struct {
  double variance;              /* of the sum of their places */
  double log_choices, most_bin; /* of a typical state; and the most of that from one bin */
} class_sums;

/* The falling lists that a class can have after a turn, whatever their sum. */
static double count_lists(const pm_margins *m, int32_t turn, int32_t from, int32_t to,
                          int32_t *takes, double *ways, class_sums *all) {
  const int32_t later = m->later[pm_cell_at(m, from, turn)];
  int32_t seen = 0;
  for (int32_t p = from; p < to; p++) {
    takes[p] = m->graph->takes[m->receiver_vertex[p]];
    seen = pm_max(seen, pm_edges_at(m->graph, m->receiver_vertex[p]) - later);
  }
  qsort(takes + from, (size_t)(to - from), sizeof *takes, by_falling);
  /* A receiver with a least load keeps its empty places in the state until its last edge. */
  const int32_t v = m->receiver_vertex[from];
  const int32_t kept =
      later + (later > 0 && pm_has_least(m->graph, v) ? pm_most_empty(m->graph, v) : 0);
  const int32_t top = pm_min(takes[from], kept);
  int32_t span = 0, values = 1;
  for (int32_t k = 0; k <= top; k++) ways[k] = 1;
  for (int32_t p = from; p < to; p++) {
    const int32_t high = pm_min(takes[p], kept), low = pm_min(high, pm_max(0, takes[p] - seen));
    double sum = 0;
    for (int32_t k = top; k >= 0; k--)
      ways[k] = sum = fmin(sum + (k >= low && k <= high ? ways[k] : 0), 1e200);
    all->variance += (high - low) * (high - low + 1.0 + to - from) / 12;
    span = pm_max(span, high - low);
    values += p > from && takes[p] != takes[p - 1];
  }
  const double bins = pm_min(pm_min(top, to - from), pm_max(values, span));
  if (bins == 0) return ways[0];
  const double each = log1p(fmin((to - from) / bins, m->graph->takes[m->chooser_vertex[turn + 1]]));
  all->log_choices += bins * each;
  all->most_bin = fmax(all->most_bin, each);
  return ways[0];
}

static pm_status guess_moves(pm_context *ctx, pm_margins *m) {
  const int32_t gap = 1 + m->turns / GUESSED_TURNS;
  int32_t *takes;
  double *ways;
  PM_NEW(ctx, takes, m->receivers);
  PM_NEW(ctx, ways, m->turns + 1.0);
  for (int32_t t = 0; t < m->turns - 1; t += gap, pm_tick(ctx, m->receivers * (m->turns + 100.0))) {
    double log_states = 0;
    class_sums all = {0};
    for (int32_t from = 0, to = 1; from < m->receivers; from = to++) {
      while (to < m->receivers && m->split[to] <= t) to++;
      log_states += log(count_lists(m, t, from, to, takes, ways, &all));
    }
    const double next = m->graph->takes[m->chooser_vertex[t + 1]];
    /* What a turn must take in all decides what it takes from one bin. */
    if (!pm_is_optional(m->graph, m->chooser_vertex[t + 1])) all.log_choices -= all.most_bin;
    const double log_choices = fmin(all.log_choices, next * log(m->receivers) - lgamma(next + 1));
    m->moves += gap * exp(fmin(log_states + log_choices, 600)) / sqrt(1 + TWO_PI * all.variance);
  }
  return PM_OK;
}

pm_status pm_order_margins(pm_context *ctx, const pm_assignment *a, bool rows_take_turns,
                           pm_margins *out) {
  const pm_side choosers = pm_side_of(a, rows_take_turns);
  const int32_t turns = pm_side_size(choosers);
  *out = (pm_margins){.graph = a, .turns = turns, .receivers = a->vertices - turns};
  PM_NEW(ctx, out->receiver_vertex, out->receivers);
  PM_NEW(ctx, out->split, out->receivers);
  PM_NEW(ctx, out->cell, out->receivers * (turns + 1.0));
  PM_NEW(ctx, out->later, out->receivers * (turns + 1.0));
  PM_TRY(order_turns(ctx, out, choosers.from));
  PM_TRY(order_receivers(ctx, out, pm_side_of(a, !rows_take_turns).from));
  return guess_moves(ctx, out);
}
