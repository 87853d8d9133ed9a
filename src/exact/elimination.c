/* Every step is made of updates x[to] += weight * x[from], or for a closing vertex, by Horner's
 * rule, x[to] = weight * x[to] + x[from]. The share of the second term in each sum is the chance of
 * coming that way, so draws and probabilities run back through the shares alone. */
#include "exact/elimination.h"

#include <string.h>

#include "base/vector.h"
#include "graph/dyadic.h"
#include "graph/partners.h"

typedef enum { ROUNDED, ABSOLUTE, RECORDED, MODULAR, IN_RING } mode;

typedef struct {
  void *x; /* residues if MODULAR, the ring's numbers if IN_RING, and else wide numbers */
  const pm_ring *ring;
  const void *one; /* of the ring */
  const pm_field *field;
  double *share; /* where the next goes */
  pm_wide weight;
  uint64_t residue; /* of the weight */
} table;

/* A share over 1/2 is kept as minus the other term's, so that small ones keep their digits. */
static inline double second_share(double kept) { return signbit(kept) ? 1 + kept : kept; }
static inline double first_share(double kept) { return signbit(kept) ? -kept : 1 - kept; }

PM_KERNEL pm_wide add_terms(table *t, pm_wide first, pm_wide second, const mode m) {
  const pm_wide sum = pm_wide_add(first, second);
  if (m != RECORDED) return sum;
  if (first.scale == second.scale && sum.scale == first.scale && sum.mantissa > 0) {
    const double gap = first.mantissa - second.mantissa;
    *t->share++ = copysign((gap < 0 ? first.mantissa : second.mantissa) / sum.mantissa, gap);
  } else {
    const double own = sum.mantissa == 0 ? 0 : pm_narrow(pm_wide_div(second, sum));
    *t->share++ = own <= 0.5 ? own : -pm_narrow(pm_wide_div(first, sum));
  }
  return sum;
}

PM_KERNEL size_t size_of(const table *t, const mode m) {
  return m == IN_RING ? t->ring->size : m == MODULAR ? sizeof(uint64_t) : sizeof(pm_wide);
}

PM_KERNEL void update(table *t, int32_t to, int32_t from, bool closing, const mode m) {
  if (m == IN_RING) {
    char *const own = (char *)t->x + (size_t)to * t->ring->size;
    const char *const other = (char *)t->x + (size_t)from * t->ring->size;
    t->ring->multiply_add(t->ring->self, closing ? own : other, closing ? other : own, own);
  } else if (m == MODULAR) {
    uint64_t *const x = t->x;
    const uint64_t term = pm_mod_mul(t->field, t->residue, x[closing ? to : from]);
    x[to] = pm_mod_add(t->field, term, x[closing ? from : to]);
  } else {
    pm_wide *const x = t->x;
    const pm_wide term = pm_wide_mul(t->weight, x[closing ? to : from]);
    x[to] = add_terms(t, closing ? term : x[to], closing ? x[from] : term, m);
  }
}

PM_KERNEL void offer_edge(pm_context *ctx, table *t, const pm_elimination_step s, const mode m) {
  const int32_t period = s.stride * s.radix;
  for (int32_t base = s.states - period; base >= s.top; base -= period, pm_tick(ctx, 3.0 * period))
    for (int32_t to = base + s.stride; to < base + period; to++)
      update(t, to, to - s.top - s.stride, false, m);
}

PM_KERNEL void close_vertex(pm_context *ctx, table *t, const pm_elimination_step s, const mode m) {
  const size_t size = size_of(t, m);
  const int32_t period = s.stride * s.radix;
  for (int32_t base = 0, to = 0; base < s.states; base += period, pm_tick(ctx, 3.0 * period))
    for (int32_t from = base; from < base + s.stride; from++, to++) {
      const size_t lowest = (size_t)from + (size_t)s.least * (size_t)s.stride;
      memmove((char *)t->x + (size_t)to * size, (char *)t->x + lowest * size, size);
      for (int32_t k = s.least + 1; k < s.radix; k++) update(t, to, from + k * s.stride, true, m);
    }
}

/* Leaves the total in the first state. */
PM_KERNEL pm_status eliminate(pm_context *ctx, const pm_elimination_order *plan, table *t,
                              const mode m) {
  const size_t size = size_of(t, m);
  t->x = pm_alloc(ctx, plan->widest, size);
  if (t->x == NULL) return PM_NO_MEMORY;
  if (m == IN_RING) memcpy(t->x, t->one, size);
  else if (m == MODULAR) *(uint64_t *)t->x = t->field->one;
  else *(pm_wide *)t->x = pm_widen(1);
  for (const pm_elimination_step *s = plan->step; s < plan->step + plan->steps; s++) {
    if (s->act == PM_OPEN_VERTEX) {
      memset((char *)t->x + (size_t)s->top * size, 0, (size_t)(s->states - s->top) * size);
      continue;
    }
    const bool edge = s->act == PM_OFFER_EDGE;
    t->weight = edge ? pm_edge_weight(plan->graph, s->item) : plan->graph->alone[s->item];
    if (m == ABSOLUTE) t->weight.mantissa = fabs(t->weight.mantissa);
    if (m == MODULAR) t->residue = pm_dyadic_residue(t->field, pm_narrow(t->weight));
    if (m == IN_RING) t->ring->set_weight(t->ring->self, pm_narrow(t->weight));
    ctx->progress = (double)s->record / plan->shares;
    if (edge) offer_edge(ctx, t, *s, m);
    else close_vertex(ctx, t, *s, m);
  }
  return PM_OK;
}

pm_status pm_elimination_count(pm_context *ctx, const pm_elimination_order *s, bool absolute,
                               pm_wide *count) {
  table t = {0};
  PM_TRY(absolute ? eliminate(ctx, s, &t, ABSOLUTE) : eliminate(ctx, s, &t, ROUNDED));
  *count = *(pm_wide *)t.x;
  pm_free(ctx, t.x);
  return PM_OK;
}

pm_status pm_elimination_residue(pm_context *ctx, const pm_elimination_order *s, const pm_field *f,
                                 uint64_t *residue) {
  table t = {.field = f};
  PM_TRY(eliminate(ctx, s, &t, MODULAR));
  *residue = *(uint64_t *)t.x;
  pm_free(ctx, t.x);
  return PM_OK;
}

pm_status pm_elimination_in_ring(pm_context *ctx, const pm_elimination_order *s,
                                 const pm_ring *ring, void *total) {
  table t = {.ring = ring, .one = total};
  PM_TRY(eliminate(ctx, s, &t, IN_RING));
  memcpy(total, t.x, ring->size);
  pm_free(ctx, t.x);
  return PM_OK;
}

typedef struct {
  const pm_elimination_order *plan;
  double *share, log_count;
} record;

static pm_status keep_shares(pm_context *ctx, const pm_elimination_order *s, record *out) {
  out->plan = s;
  PM_NEW(ctx, out->share, s->shares);
  table t = {.share = out->share};
  PM_TRY(eliminate(ctx, s, &t, RECORDED));
  out->log_count = pm_wide_log(*(pm_wide *)t.x);
  pm_free(ctx, t.x);
  return PM_OK;
}

/* These two take the chances of the states back over a step, and return what it is expected to
 * add. `share` is just past the step's last. */
static double unoffer_edge(pm_context *ctx, const pm_elimination_step s, const double *share,
                           double *chance) {
  const int32_t period = s.stride * s.radix;
  double sum = 0;
  for (int32_t base = s.top; base < s.states; base += period, pm_tick(ctx, 2.0 * period))
    for (int32_t to = base + period - 1; to >= base + s.stride; to--) {
      const double kept = *--share, moved = chance[to] * second_share(kept);
      chance[to] *= first_share(kept);
      chance[to - s.top - s.stride] += moved;
      sum += moved;
    }
  return sum;
}

static double reopen_vertex(pm_context *ctx, const pm_elimination_step s, const double *share,
                            double *chance) {
  const int32_t period = s.stride * s.radix;
  double sum = 0;
  for (int32_t base = s.states - period, to = s.states / s.radix; base >= 0; base -= period)
    for (int32_t from = base + s.stride - 1; from >= base; from--, pm_tick(ctx, 3.0 * s.radix)) {
      double rest = chance[--to];
      for (int32_t k = s.radix - 1; k > s.least; k--) {
        chance[from + k * s.stride] = rest * second_share(*--share);
        sum += rest *= first_share(*share);
      }
      for (int32_t k = 0; k < s.least; k++) chance[from + k * s.stride] = 0;
      chance[from + s.least * s.stride] = rest;
    }
  return sum;
}

pm_status pm_elimination_edges(pm_context *ctx, const pm_elimination_order *plan,
                               double *expected) {
  const uint64_t mark = pm_mark(ctx);
  record r;
  double *chance;
  PM_TRY(keep_shares(ctx, plan, &r));
  PM_NEW(ctx, chance, plan->widest);
  chance[0] = 1;
  const double *end = r.share + (int64_t)plan->shares;
  for (int32_t k = plan->steps - 1; k >= 0; end = r.share + plan->step[k--].record) {
    const pm_elimination_step s = plan->step[k];
    if (s.act == PM_OFFER_EDGE) expected[s.item] = fmin(unoffer_edge(ctx, s, end, chance), 1);
    if (s.act == PM_CLOSE_VERTEX)
      expected[plan->graph->edges + s.item] =
          fmin(reopen_vertex(ctx, s, end, chance), s.radix - 1 - s.least);
  }
  pm_release(ctx, mark);
  return PM_OK;
}

static bool comes_second(double kept, pm_random *random) {
  return (pm_uniform(random) < fabs(kept)) != (signbit(kept) != 0);
}

static void draw_one(const record *r, const pm_batch *batch, int32_t lane) {
  const pm_assignment *const a = r->plan->graph;
  int32_t *const filled = memset(batch->scratch, 0, (size_t)a->rows * sizeof *filled), state = 0;
  for (int32_t k = r->plan->steps - 1; k >= 0; k--, pm_tick(batch->poll, 15)) {
    const pm_elimination_step s = r->plan->step[k];
    const double *const share = r->share + s.record;
    const int32_t period = s.stride * s.radix;
    if (s.act == PM_CLOSE_VERTEX) {
      const double *const own = share + (int64_t)state * (s.radix - 1 - s.least);
      int32_t digit = s.radix - 1;
      while (digit > s.least && !comes_second(own[digit - 1 - s.least], batch->random + lane))
        digit--;
      state = state / s.stride * period + digit * s.stride + state % s.stride;
    } else if (s.act == PM_OFFER_EDGE && state >= s.top && state % period >= s.stride) {
      const int32_t at =
          (s.states - 1 - state) / period * (period - s.stride) + state % period - s.stride;
      if (!comes_second(share[at], batch->random + lane)) continue;
      state -= s.top + s.stride;
      pm_add_partner(a, batch, lane, filled, a->row[s.item], a->column[s.item]);
    }
  }
}

static void draw(const void *self, const pm_batch *batch) {
  for (int32_t lane = 0; batch->matching != NULL && lane < batch->count; lane++)
    draw_one(self, batch, lane);
}

pm_status pm_elimination_sampler(pm_context *ctx, const pm_elimination_order *s, pm_sampler *out) {
  record *r;
  PM_NEW(ctx, r, 1);
  PM_TRY(keep_shares(ctx, s, r));
  *out = (pm_sampler){.self = r,
                      .draw = draw,
                      .log_factor = r->log_count,
                      .work = 15.0 * s->steps,
                      .scratch = (size_t)s->graph->rows * sizeof(int32_t),
                      .constant = true,
                      .lanes = 1};
  return PM_OK;
}
