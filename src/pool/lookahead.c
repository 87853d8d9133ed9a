#include "pool/lookahead.h"

/* What is left of a sum by subtraction is taken to be at least this share of the whole. */
static const double LEAST_SHARE = 1e-12;

typedef struct {
  const pm_pool_scaling *b;
  int32_t *order;
} proposal;

typedef struct {
  double *left, *cumulative; /* r of each person; and the running sums of one person's shares */
  int32_t *choices;          /* the free people whom each may take; negative once not free */
  int32_t *urgent, waiting;  /* a stack of those who have one choice left */
} state;

static state carve(int32_t n, pm_arena *arena) {
  state s = {0};
  s.left = pm_carve(arena, n, sizeof *s.left);
  s.cumulative = pm_carve(arena, n + INT64_C(1), sizeof *s.cumulative);
  s.choices = pm_carve(arena, n, sizeof *s.choices);
  s.urgent = pm_carve(arena, n, sizeof *s.urgent);
  return s;
}

static void take_out(const pm_pool_scaling *b, state *s, int32_t v) {
  const int32_t *const first = b->pool->people.first;
  s->choices[v] = -1;
  for (int32_t k = first[v]; k < first[v + 1]; k++) {
    const int32_t w = b->other[k];
    s->left[w] -= b->weight[k];
    if (--s->choices[w] == 1 && b->alone[w] == 0) s->urgent[s->waiting++] = w;
  }
}

static double left_for(const pm_pool_scaling *b, const state *s, int32_t w) {
  const double least = LEAST_SHARE * b->reach[w];
  return s->left[w] > least ? s->left[w] : least;
}

/* Solves c (B_ww + c r_w) = 1 for the mean neighbour. Without optional neighbours any c would do.
 */
static double typical_factor(const pm_pool_scaling *b, const state *s, int32_t v) {
  const int32_t *const first = b->pool->people.first;
  double mass = 0, alone = 0, left = 0;
  for (int32_t k = first[v]; k < first[v + 1]; k++) {
    const int32_t w = b->other[k];
    const double own = s->choices[w] >= 0 ? b->weight[k] : 0;
    mass += own, alone += own * b->alone[w], left += own * (left_for(b, s, w) + own);
  }
  if (mass == 0) return 1;
  alone /= mass, left /= mass;
  return 2 / (alone + sqrt(alone * alone + 4 * left));
}

/* Where the choices come from: they are random, or else those of a given pairing. */
typedef struct {
  pm_random *random;
  const int32_t *partner;
} chooser;

/* Makes v's choice, and returns its scaled weight over its chance; 0 if there is none. */
static double choose(const pm_pool_scaling *b, state *s, int32_t v, bool optional, chooser by) {
  const int32_t from = b->pool->people.first[v], degree = pm_edges_at(&b->pool->people, v);
  take_out(b, s, v);
  const double c = optional ? typical_factor(b, s, v) : 1;
  double sum = 0;
  for (int32_t k = 0; k < degree; k++) {
    const int32_t w = b->other[from + k];
    const double own = s->choices[w] >= 0 ? b->weight[from + k] : 0;
    s->cumulative[k] = sum += own / (b->alone[w] + c * left_for(b, s, w));
  }
  s->cumulative[degree] = sum += b->alone[v];
  if (sum == 0) return 0;
  const int32_t k = by.random == NULL ? 0 : pm_pick(by.random, s->cumulative, degree + 1);
  const int32_t w = by.random == NULL ? by.partner[v] : k == degree ? PM_ALONE : b->other[from + k];
  if (w == PM_ALONE) return sum;
  const double factor = b->alone[w] + c * left_for(b, s, w);
  take_out(b, s, w);
  return sum * factor;
}

/* The log of a pairing's scaled weight over its chance. */
static double pair_all(const proposal *p, chooser by, void *scratch, pm_context *poll) {
  const pm_assignment *const a = &p->b->pool->people;
  const bool optional = pm_has_optional(a);
  state s = carve(a->vertices, PM_ARENA(scratch));
  pm_wide weight = {1, 0};
  for (int32_t v = 0; v < a->vertices; v++)
    s.left[v] = p->b->reach[v], s.choices[v] = pm_edges_at(a, v);
  for (int32_t next = 0; next < a->vertices && weight.mantissa != 0;) {
    const int32_t v = s.waiting > 0 ? s.urgent[--s.waiting] : p->order[next++];
    if (s.choices[v] < 0) continue;
    weight = pm_wide_mul(weight, pm_widen(choose(p->b, &s, v, optional, by)));
    pm_tick(poll, 30 + 6.0 * pm_edges_at(a, v));
  }
  return pm_wide_log(weight);
}

static void draw(const void *self, const pm_batch *batch) {
  for (int32_t lane = 0; lane < batch->count; lane++)
    batch->log_weight[lane] +=
        pair_all(self, (chooser){.random = batch->random + lane}, batch->scratch, batch->poll);
}

static double weigh(const void *self, const int32_t *partner, void *scratch, pm_context *poll) {
  return pair_all(self, (chooser){.partner = partner}, scratch, poll);
}

/* The order is that of a second search, from where the first ended, which is at the pool's rim. A
 * ghost is everybody's neighbour, and so leads nowhere. */
static pm_status find_order(pm_context *ctx, const pm_pool_scaling *b, int32_t *order) {
  const pm_assignment *const a = &b->pool->people;
  const int32_t real = a->vertices - b->pool->ghost;
  int32_t *seen;
  PM_NEW(ctx, seen, a->vertices);
  order[a->vertices - 1] = real;
  for (int32_t search = 1, root = 0; search <= 2; search++, root = order[real - 1])
    for (int32_t head = 0, size = 0, next = 0; head < real; head++) {
      for (; size == head; root = next++)
        if (seen[root] != search) seen[order[size++] = root] = search;
      for (int32_t k = a->first[order[head]]; k < a->first[order[head] + 1]; k++, pm_tick(ctx, 3))
        if (b->other[k] < real && seen[b->other[k]] != search)
          seen[order[size++] = b->other[k]] = search;
    }
  pm_free(ctx, seen);
  return PM_OK;
}

pm_status pm_pool_lookahead(pm_context *ctx, const pm_pool_scaling *b, pm_sampler *out) {
  const pm_assignment *const a = &b->pool->people;
  pm_arena arena = {0};
  proposal *p;
  PM_NEW(ctx, p, 1);
  PM_NEW(ctx, p->order, a->vertices);
  p->b = b;
  PM_TRY(find_order(ctx, b, p->order));
  carve(a->vertices, &arena);
  *out = (pm_sampler){.self = p,
                      .draw = draw,
                      .weigh = weigh,
                      .log_factor = b->log_unscaling,
                      .work = 25.0 * a->vertices + (pm_has_optional(a) ? 9.0 : 6.0) * a->edges,
                      .scratch = arena.used,
                      .lanes = 1};
  return PM_OK;
}
