#include "driver/conditional.h"

#include <string.h>

#include "base/vector.h"
#include "driver/control.h"

/* A chooser with more places than MOST_PLACES is held fixed. So is an edge whose chance by the
 * scaling is under LEAST_CHANCE, unless its chooser has only FEW_EDGES. */
enum { MOST_PLACES = 8, FEW_EDGES = 8 };
static const double LEAST_CHANCE = 0.01;
/* Products of MOST_PLACES weights that are within this factor of 1 fit in a double. */
static const double RANGE = 1e30;

/* Draws are taken four at a time, in the lanes of a vector. */
enum { WIDTH = 4 };

typedef struct {
  const pm_assignment *a;
  pm_option_lists o; /* the edges that are not held fixed */
  const pm_response *response;
  double *alone; /* of each chooser; 0 if its empty places are held fixed */
  /* The group of draws in hand. A set of draws has a bit for each. */
  int32_t draws;
  uint64_t *held, *room;   /* the draws that have each edge, and an empty place at each vertex */
  uint64_t *tight;         /* the draws in which each vertex has a least load, and no more */
  double *value, *control; /* the group's sums, for each edge and then each vertex */
  double *drift, *response_to_drift; /* of each option */
  /* For one chooser: */
  pm_doubles *table, *offered, *chance;
} conditioner;

static bool is_in_range(double weight) { return weight > 1 / RANGE && weight < RANGE; }

/* The side with more empty places leaves more room for the choices of the other. */
static bool rows_choose(const pm_balance *b) {
  double empty[2] = {0};
  for (int32_t v = 0; v < b->graph->vertices; v++)
    empty[v < b->graph->rows] += fmin(b->alone[v], 1);
  return empty[0] >= empty[1];
}

static pm_status list_options(pm_context *ctx, const pm_balance *b, conditioner *c) {
  const pm_assignment *const a = c->a;
  int32_t count = 0, most = 0;
  PM_NEW(ctx, c->o.option, a->edges);
  PM_NEW(ctx, c->o.first, a->vertices + 1.0);
  PM_NEW(ctx, c->alone, a->vertices);
  for (int32_t v = c->o.choosers.from; v < c->o.choosers.to; c->o.first[++v] = count) {
    c->alone[v] = is_in_range(b->alone[v]) ? b->alone[v] : 0;
    for (int32_t k = a->first[v]; a->takes[v] <= MOST_PLACES && k < a->first[v + 1]; k++) {
      const int32_t e = a->edge[k], other = pm_other_end(a, e, v);
      const bool rare = pm_edges_at(a, v) > FEW_EDGES && pm_balanced_chance(b, e) < LEAST_CHANCE;
      if (!rare && pm_is_optional(a, other) && is_in_range(b->edge[e] / b->alone[other]))
        c->o.option[count++] = (pm_option){e, other, b->edge[e] / b->alone[other]};
    }
    most = pm_max(most, count - c->o.first[v]);
    pm_tick(ctx, 5.0 * pm_edges_at(a, v));
  }
  c->o.count = count;
  PM_NEW(ctx, c->table, (most + 1.0) * (MOST_PLACES + 1));
  PM_NEW(ctx, c->offered, most);
  PM_NEW(ctx, c->chance, most);
  return PM_OK;
}

/* Reads the draws from `from` on. `edge_to` has room for each column of the whole graph, from 1. */
static void read_group(pm_context *ctx, const conditioner *c, const pm_block *block,
                       const pm_edge_draws *d, int32_t from, int32_t *edge_to) {
  const pm_assignment *const a = c->a;
  memset(c->held, 0, (a->edges + (size_t)1) * sizeof *c->held);
  edge_to[0] = a->edges; /* a spare entry, for empty places */
  for (int32_t i = 0; i < a->rows; i++) {
    for (int32_t e = a->start[i]; e < a->start[i + 1]; e++)
      edge_to[block->column[a->column[e]] + 1] = e;
    for (int64_t p = a->place[i]; p < a->place[i] + a->takes[i]; p++) {
      const int32_t *const column = d->matching + p * d->count + from;
      for (int32_t k = 0; k < c->draws; k++) c->held[edge_to[column[k]]] |= UINT64_C(1) << k;
    }
    pm_tick(ctx, pm_edges_at(a, i) + 2.0 * c->draws * a->takes[i]);
  }
  for (int32_t e = 0; e < a->edges; e++)
    c->value[e] = c->held[e] == 0 ? 0 : __builtin_popcountll(c->held[e]);
}

static void count_draws(uint64_t draws, int32_t change, int32_t count[PM_LANES]) {
  for (; draws != 0; draws &= draws - 1) count[__builtin_ctzll(draws)] += change;
}

/* Sets the vertex's `room` and `tight`. */
static void compare_loads(const conditioner *c, int32_t v) {
  const pm_assignment *const a = c->a;
  uint64_t full = 0;
  if (a->takes[v] == 1) {
    for (int32_t k = a->first[v]; k < a->first[v + 1]; k++) full |= c->held[a->edge[k]];
    c->room[v] = ~full;
    return;
  }
  int32_t load[PM_LANES] = {0};
  for (int32_t k = a->first[v]; k < a->first[v + 1]; k++) count_draws(c->held[a->edge[k]], 1, load);
  for (int32_t k = 0; k < c->draws; k++) full |= (uint64_t)(load[k] == a->takes[v]) << k;
  c->room[v] = ~full;
  c->tight[v] = 0;
  for (int32_t k = 0; pm_has_least(a, v) && k < c->draws; k++)
    c->tight[v] |= (uint64_t)(load[k] == a->least[v]) << k;
}

/* The draws in which an option is held fixed, since its far end would fall below its least load. */
static inline uint64_t locked(const conditioner *c, const pm_option *o) {
  return c->held[o->edge] & c->tight[o->other];
}

/* The places that a chooser fills afresh in each draw: those that are not held fixed. */
static void count_open(const conditioner *c, int32_t v, int32_t open[PM_LANES]) {
  const pm_assignment *const a = c->a;
  const pm_option *o = c->o.option + c->o.first[v];
  const bool may_empty = c->alone[v] > 0;
  for (int32_t k = 0; k < PM_LANES; k++) open[k] = may_empty && k < c->draws ? a->takes[v] : 0;
  for (int32_t k = a->first[v]; k < a->first[v + 1]; k++) {
    const bool is_option = o < c->o.option + c->o.first[v + 1] && o->edge == a->edge[k];
    if (is_option != may_empty) count_draws(c->held[a->edge[k]], is_option ? 1 : -1, open);
    if (is_option) count_draws(locked(c, o++), -1, open);
  }
}

/* The bits of each number under 16, as the lanes of a vector. */
#define LANES(n) \
  { (n) % 2, (n) >> 1 & 1, (n) >> 2 & 1, (n) >> 3 }
#define FOUR(n) LANES(n), LANES((n) + 1), LANES((n) + 2), LANES((n) + 3)
static const pm_doubles AS_LANES[] = {FOUR(0), FOUR(4), FOUR(8), FOUR(12)};

/* Adds the chances of a chooser's options in four draws. Row k of the table holds the total weight
 * of filling 0, ..., `takes` places with the first k options, or leaving them empty. On the way
 * back, wants[m] is the chance that m places are still to fill, over that weight. */
PM_KERNEL void add_chances(const conditioner *c, int32_t v, int32_t from, const int32_t *open,
                           const int32_t takes) {
  const pm_option *const o = c->o.option + c->o.first[v];
  const int32_t count = c->o.first[v + 1] - c->o.first[v];
  const int32_t most_empty = takes == 1 ? 1 : pm_most_empty(c->a, v);
  pm_doubles *row = c->table, wants[MOST_PLACES + 1];
  row[0] = AS_LANES[15];
  for (int32_t m = 1; m <= takes; m++) row[m] = row[m - 1] * (m <= most_empty ? c->alone[v] : 0);
  for (int32_t k = 0; k < count; k++, row += takes + 1) {
    const uint64_t free = (c->held[o[k].edge] | c->room[o[k].other]) & ~locked(c, o + k);
    c->offered[k] = AS_LANES[free >> from & 15] * o[k].weight;
    row[takes + 1] = row[0];
    for (int32_t m = 1; m <= takes; m++) row[takes + 1 + m] = row[m] + c->offered[k] * row[m - 1];
  }
  for (int32_t m = 1; m <= takes; m++) {
    const pm_doubles is_open =
        AS_LANES[(open[0] == m) | (open[1] == m) << 1 | (open[2] == m) << 2 | (open[3] == m) << 3];
    wants[m] = is_open / (row[m] + (1 - is_open));
  }
  for (int32_t k = count - 1; k >= 0; k--) {
    pm_doubles sum = wants[1];
    row -= takes + 1;
    for (int32_t m = 2; m <= takes; m++) {
      sum += wants[m] * row[m - 1];
      wants[m - 1] += c->offered[k] * wants[m];
    }
    c->chance[k] += c->offered[k] * sum;
  }
}

PM_KERNEL void condition(pm_context *ctx, const conditioner *c, int32_t v) {
  const int32_t count = c->o.first[v + 1] - c->o.first[v], takes = c->a->takes[v];
  int32_t open[PM_LANES];
  if (count == 0) return;
  count_open(c, v, open);
  memset(c->chance, 0, (size_t)count * sizeof *c->chance);
  for (int32_t from = 0; from < c->draws; from += WIDTH)
    if (takes == 1) add_chances(c, v, from, open + from, 1);
    else add_chances(c, v, from, open + from, takes);
  for (int32_t k = 0; k < count; k++) {
    const pm_option *const o = c->o.option + c->o.first[v] + k;
    double *const value = c->value + o->edge;
    const double sum = c->chance[k][0] + c->chance[k][1] + c->chance[k][2] + c->chance[k][3] +
                       __builtin_popcountll(locked(c, o));
    c->drift[c->o.first[v] + k] = sum - *value;
    *value = sum;
  }
  pm_tick(ctx, (double)count * takes * c->draws);
}

static void condition_portably(pm_context *ctx, const conditioner *c) {
  for (int32_t v = c->o.choosers.from; v < c->o.choosers.to; v++) condition(ctx, c, v);
}

PM_AVX2 void condition_by_avx2(pm_context *ctx, const conditioner *c) {
  for (int32_t v = c->o.choosers.from; v < c->o.choosers.to; v++) condition(ctx, c, v);
}

/* The group's sum of a vertex's share of empty places, by the edges' present values. */
static double empty_share(const conditioner *c, int32_t v) {
  const pm_assignment *const a = c->a;
  double load = 0;
  for (int32_t k = a->first[v]; k < a->first[v + 1]; k++) load += c->value[a->edge[k]];
  return c->draws - load / a->takes[v];
}

/* The empty places of the other side are those of the draws. Their control is what would turn them
 * into the places that the conditional chances leave. */
static void find_values(pm_context *ctx, const conditioner *c) {
  const pm_assignment *const a = c->a;
  double *const empty = c->value + a->edges, *const empty_control = c->control + a->edges;
  for (int32_t v = c->o.others.from; v < c->o.others.to; v++) {
    compare_loads(c, v);
    empty[v] = empty_share(c, v);
    empty_control[v] = 0;
    pm_tick(ctx, 5.0 * pm_edges_at(a, v));
  }
  (pm_use_avx2(ctx) ? condition_by_avx2 : condition_portably)(ctx, c);
  pm_find_control(ctx, c->response, c->drift, c->response_to_drift);
  for (int32_t v = c->o.choosers.from; v < c->o.choosers.to; v++) {
    empty[v] = empty_share(c, v);
    empty_control[v] = 0;
    for (int32_t k = c->o.first[v]; k < c->o.first[v + 1]; k++) {
      const pm_option o = c->o.option[k];
      c->control[o.edge] = c->response_to_drift[k];
      empty_control[v] -= c->response_to_drift[k] / a->takes[v];
      empty_control[o.other] -= c->drift[k] / a->takes[o.other];
    }
  }
}

static void add_group(const conditioner *c, const int32_t *entry, const pm_edge_sums *out) {
  for (int32_t k = 0; k < c->a->edges + c->a->vertices; k++) {
    const double value = c->value[k], control = c->control[k];
    if (entry[k] < 0 || (value == 0 && control == 0)) continue;
    out->sum[entry[k]] += value;
    out->squares[entry[k]] += value * value;
    out->control[entry[k]] += control;
    out->control_squares[entry[k]] += control * control;
    out->products[entry[k]] += control * value;
  }
}

pm_status pm_tally_conditional(pm_context *ctx, const pm_block *block, const pm_balance *b,
                               const pm_edge_index *index, const pm_edge_draws *draws,
                               const pm_edge_sums *out) {
  const pm_assignment *const a = b->graph, *const whole = index->listed;
  const uint64_t mark = pm_mark(ctx);
  const bool by_rows = rows_choose(b);
  const int32_t entries = pm_count_entries(block);
  conditioner c = {.a = a,
                   .o = {.choosers = pm_side_of(a, by_rows), .others = pm_side_of(a, !by_rows)}};
  int32_t *edge_to, *entry;
  PM_TRY(list_options(ctx, b, &c));
  PM_TRY(pm_find_response(ctx, b, &c.o, &c.response));
  PM_NEW(ctx, c.held, a->edges + 1.0);
  PM_NEW(ctx, c.room, a->vertices);
  PM_NEW(ctx, c.tight, a->vertices);
  PM_NEW(ctx, c.value, entries);
  PM_NEW(ctx, c.control, entries);
  PM_NEW(ctx, c.drift, c.o.count);
  PM_NEW(ctx, c.response_to_drift, c.o.count);
  PM_NEW(ctx, entry, entries);
  PM_NEW(ctx, edge_to, whole->vertices - whole->rows + 1.0);
  pm_number_entries(ctx, index, block, entry);
  for (int32_t k = 0; k < entries; k++)
    if (entry[k] >= 0) out->sum[entry[k]] = out->squares[entry[k]] = 0;
  for (int32_t from = 0; from < draws->count; from += draws->group) {
    c.draws = pm_min(draws->group, draws->count - from);
    read_group(ctx, &c, block, draws, from, edge_to);
    find_values(ctx, &c);
    add_group(&c, entry, out);
  }
  pm_release(ctx, mark);
  return PM_OK;
}
