#include "estimate/assignment_lookahead.h"

#include <string.h>

#include "base/sort.h"
#include "estimate/beliefs.h"

/* Stands for 0, so that a column that must be taken has finite odds. */
static const double LEAST_RATIO = 1e-100;

/* The variance of log weights that are nearly even. Less is asked for if every draw is cheap. */
static const double EVEN = 0.1, VERY_EVEN = 0.02, CHEAP_DRAW = 1e5;
/* A variant is tried for this work, but with no fewer draws than the least. */
static const double TRIAL_WORK = 1e8;
enum { LEAST_TRIAL = 4 };
/* The slower side is no way out if its draws take longer than this. */
static const double MOST_DRAW_WORK = 2e7;

typedef struct {
  bool by_rows;
  double power; /* to which the receivers' ratios are raised */
} variant;

typedef struct {
  const pm_balance *b;
  pm_side choosers, receivers;
  int32_t *order;
  int64_t *first; /* of each edge: its odds when its receiver has 1, 2, ... places left */
  double *odds;
  int64_t most_cells; /* of a turn's table */
} turns;

typedef struct {
  int32_t *left, *offered, *picked;
  double *odds, *ratio;
} state;

static state carve(const turns *t, pm_arena *arena) {
  state s;
  s.left = pm_carve(arena, pm_side_size(t->receivers), sizeof *s.left);
  s.offered = pm_carve(arena, pm_side_size(t->receivers), sizeof *s.offered);
  s.picked = pm_carve(arena, pm_side_size(t->receivers), sizeof *s.picked);
  s.odds = pm_carve(arena, pm_side_size(t->receivers), sizeof *s.odds);
  s.ratio = pm_carve(arena, t->most_cells, sizeof *s.ratio);
  return s;
}

/* Returns the scaled weight of the vertex's choice over its chance. */
static pm_wide take_turn(const turns *t, const state *s, int32_t v, pm_random *random) {
  const pm_assignment *const a = t->b->graph;
  const int32_t *const receiver = v < a->rows ? a->column : a->row;
  pm_options o = {0, a->takes[v], pm_scaled_empties(t->b, v), s->odds, s->ratio};
  pm_wide weight = {1, 0};
  for (const int32_t *e = a->edge + a->first[v]; e < a->edge + a->first[v + 1]; e++) {
    if (s->left[receiver[*e]] == 0) continue;
    s->odds[o.count] = t->odds[t->first[*e] + s->left[receiver[*e]] - 1];
    s->offered[o.count++] = *e;
  }
  const int32_t count = pm_pick_options(&o, random, s->picked, &weight);
  for (int32_t k = 0; k < count; k++) {
    const int32_t e = s->offered[s->picked[k]];
    weight = pm_wide_mul(weight, pm_widen(t->b->edge[e] / s->odds[s->picked[k]]));
    s->left[receiver[e]]--;
  }
  return weight;
}

static double draw_one(const turns *t, void *scratch, pm_random *random, pm_context *poll) {
  const pm_assignment *const a = t->b->graph;
  const state s = carve(t, PM_ARENA(scratch));
  const int32_t *const end = t->order + pm_side_size(t->choosers);
  pm_wide weight = {1, 0};
  memcpy(s.left, a->takes + t->receivers.from, (size_t)pm_side_size(t->receivers) * sizeof *s.left);
  for (const int32_t *v = t->order; v < end && weight.mantissa > 0; v++) {
    weight = pm_wide_mul(weight, take_turn(t, &s, *v, random));
    pm_tick(poll, pm_edges_at(a, *v) * (5 + 2.0 * a->takes[*v]));
  }
  for (int32_t k = 0; k < pm_side_size(t->receivers); k++)
    weight = pm_wide_mul(
        weight, pm_weigh_empties(pm_scaled_empties(t->b, t->receivers.from + k), s.left[k]));
  return pm_wide_log(weight);
}

static void draw(const void *self, const pm_batch *batch) {
  for (int32_t lane = 0; lane < batch->count; lane++)
    batch->log_weight[lane] += draw_one(self, batch->scratch, batch->random + lane, batch->poll);
}

static pm_status find_odds(pm_context *ctx, turns *t, double power) {
  const pm_assignment *const a = t->b->graph;
  const bool by_rows = t->choosers.from == 0;
  int64_t *offer, size = 0; /* where each receiver's ratios begin */
  double *ratio, *message;
  PM_TRY(pm_find_messages(ctx, t->b, by_rows, &message));
  PM_NEW(ctx, t->first, a->edges);
  for (int32_t e = 0; e < a->edges; e++) {
    t->first[e] = size;
    size += a->takes[by_rows ? pm_column_vertex(a, e) : a->row[e]];
  }
  PM_NEW(ctx, t->odds, size);
  PM_NEW(ctx, offer, a->vertices + 1.0);
  PM_NEW(ctx, ratio, pm_count_places(a, t->receivers.from, t->receivers.to));
  for (int32_t v = t->receivers.from; v < t->receivers.to; v++) {
    offer[v + 1] = offer[v] + a->takes[v];
    pm_start_ratios(pm_scaled_empties(t->b, v), a->takes[v], ratio + offer[v]);
  }
  for (int32_t at = pm_side_size(t->choosers) - 1; at >= 0; at--)
    for (int32_t i = a->first[t->order[at]]; i < a->first[t->order[at] + 1]; i++) {
      const int32_t e = a->edge[i], v = pm_other_end(a, e, t->order[at]);
      double *const own = ratio + offer[v];
      for (int32_t k = 0; k < a->takes[v]; k++) {
        const double against = own[k] > 0 && power < 1 ? pow(own[k], power) : own[k];
        t->odds[t->first[e] + k] = t->b->edge[e] / fmax(against, LEAST_RATIO);
      }
      pm_add_option(own, own, a->takes[v], message[e]);
      pm_tick(ctx, 20.0 * a->takes[v]);
    }
  pm_free(ctx, offer);
  pm_free(ctx, ratio);
  pm_free(ctx, message);
  return PM_OK;
}

static double draw_work(const pm_assignment *a, pm_side choosers) {
  return 10.0 * a->vertices + 20.0 * pm_side_size(choosers) + 5.0 * a->edges +
         2 * pm_count_cells(a, choosers).all;
}

static pm_status build(pm_context *ctx, const pm_balance *b, variant how, pm_sampler *out) {
  const pm_assignment *const a = b->graph;
  const pm_side choosers = pm_side_of(a, how.by_rows);
  pm_arena arena = {0};
  turns *t;
  int32_t *key;
  PM_NEW(ctx, t, 1);
  PM_NEW(ctx, key, pm_side_size(choosers));
  *t = (turns){.b = b, .choosers = choosers, .receivers = pm_side_of(a, !how.by_rows)};
  t->most_cells = (int64_t)pm_count_cells(a, choosers).most;
  for (int32_t v = choosers.from; v < choosers.to; v++)
    key[v - choosers.from] = a->vertices - a->takes[v];
  PM_TRY(pm_reserve(ctx, 8.0 * (double)t->most_cells));
  PM_TRY(pm_identity(ctx, pm_side_size(choosers), &t->order));
  PM_TRY(pm_sort_by(ctx, t->order, pm_side_size(choosers), key, a->vertices));
  for (int32_t k = 0; k < pm_side_size(choosers); k++) t->order[k] += choosers.from;
  PM_TRY(find_odds(ctx, t, how.power));
  carve(t, &arena);
  *out = (pm_sampler){.self = t,
                      .draw = draw,
                      .log_factor = b->log_factor,
                      .work = draw_work(a, choosers),
                      .scratch = arena.used,
                      .lanes = 1};
  return PM_OK;
}

/* Gives the variance of the log weights of a few draws, and adds the log of the draws for each that
 * lives. Their streams are the same in every call, so that workers choose alike. */
static pm_status try_variant(pm_context *ctx, const pm_balance *b, variant how, pm_sampler *out,
                             double *spread) {
  char *scratch;
  double living = 0, mean = 0, squares = 0;
  PM_TRY(build(ctx, b, how, out));
  PM_NEW(ctx, scratch, out->scratch);
  const int32_t draws = (int32_t)fmax(LEAST_TRIAL, fmin(PM_LANES, TRIAL_WORK / out->work));
  for (int32_t k = 0; k < draws; k++) {
    pm_random random = pm_stream(0, (uint64_t)k);
    const double x = draw_one(out->self, scratch, &random, ctx), gap = x - mean;
    if (x == -INFINITY) continue;
    mean += gap / ++living;
    squares += gap * (x - mean);
  }
  pm_free(ctx, scratch);
  *spread = living > 1 ? squares / (living - 1) + log(draws / living) : INFINITY;
  return PM_OK;
}

pm_status pm_assignment_lookahead(pm_context *ctx, const pm_balance *b, pm_sampler *out) {
  const pm_assignment *const a = b->graph;
  const double row_work = draw_work(a, pm_side_of(a, true)),
               column_work = draw_work(a, pm_side_of(a, false));
  const double slower_work = fmax(row_work, column_work);
  const bool by_rows = row_work <= column_work;
  const pm_side receivers = pm_side_of(a, !by_rows);
  const double excess = 1.0 / pm_side_size(receivers);
  const variant variants[] = {
      {by_rows, a->least == NULL ? 1 : 1 - excess / 2}, {by_rows, 1 - excess}, {!by_rows, 1}};
  const bool single = pm_count_places(a, receivers.from, receivers.to) == pm_side_size(receivers);
  const int32_t count = single ? 0 : slower_work <= MOST_DRAW_WORK ? 3 : 2;
  const double enough = slower_work <= CHEAP_DRAW ? VERY_EVEN : EVEN;
  const uint64_t mark = pm_mark(ctx);
  int32_t best = 0;
  double least = INFINITY;
  for (int32_t k = 0; k < count; k++) {
    pm_sampler found;
    double spread = INFINITY;
    if (try_variant(ctx, b, variants[k], &found, &spread) == PM_OK && spread < least) {
      best = k;
      least = spread;
      if (least < enough || k == count - 1) {
        *out = found;
        return PM_OK;
      }
    }
    pm_release(ctx, mark);
  }
  return build(ctx, b, variants[best], out);
}
