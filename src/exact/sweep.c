#include "exact/sweep.h"

#include <string.h>

typedef struct {
  pm_layer layer;
  char *value;
  double key_room, value_room; /* states; bytes */
} stage;

typedef struct {
  const pm_program *program;
  stage now, next;
  pm_slice slice;
  int32_t table_bits; /* as allocated */
  double moves;
} sweep;

/* Makes room in the next layer for one slice more. Values are zeroed as they come into reach. */
static pm_status make_room(pm_context *ctx, sweep *s, size_t width, int64_t *zeroed) {
  const pm_program *const p = s->program;
  stage *const next = &s->next;
  const int64_t need = next->layer.count + 1 +
                       (int64_t)pm_min(s->slice.parents, s->now.layer.count) * p->most_classes;
  if (need > (1 << 30)) return PM_TOO_LARGE;
  if ((double)need > next->key_room) {
    next->key_room = floor(1.25 * (double)need);
    PM_RESIZE(ctx, next->layer.key, next->key_room * p->words);
  }
  if (next->value == NULL || (double)need * (double)width >= next->value_room) {
    next->value_room = floor(1.25 * (double)need) * (double)width + 1;
    PM_RESIZE(ctx, next->value, next->value_room);
  }
  memset(next->value + (size_t)*zeroed * width, 0, (size_t)(need - *zeroed) * width);
  const bool fresh = *zeroed == 0;
  *zeroed = need;
  if (!fresh && 3 * need < (INT64_C(2) << next->layer.bits)) return PM_OK;
  const int32_t bits = pm_table_bits(need > s->now.layer.count ? need : s->now.layer.count);
  if (bits > s->table_bits) PM_RESIZE(ctx, next->layer.table, ldexp(1, s->table_bits = bits));
  pm_index_layer(p, &next->layer, bits);
  return PM_OK;
}

static pm_status cross_row(pm_context *ctx, sweep *s, int32_t row, const pm_visitor *visitor) {
  int64_t zeroed = 0;
  s->next.layer.count = 0;
  for (int32_t from = 0; from < s->now.layer.count; from += s->slice.parents) {
    PM_TRY(make_room(ctx, s, visitor->width, &zeroed));
    const int32_t count =
        pm_expand(s->program, row, &s->now.layer, from, &s->next.layer, &s->slice);
    PM_TRY(visitor->apply(ctx, visitor->self, s->slice.move, count, s->now.value, s->next.value));
    ctx->progress =
        fmax((s->moves += count) / (s->program->moves + 1), (double)row / s->program->graph.n / 2);
    pm_tick(ctx, 100 + count * (20 + (double)visitor->width / 4));
  }
  const stage older = s->now;
  s->now = s->next;
  s->next = older;
  s->next.layer.table = s->now.layer.table;
  return PM_OK;
}

pm_status pm_sweep(pm_context *ctx, const pm_program *p, pm_visitor *visitor, void **value) {
  sweep s = {.program = p, .now = {.layer.count = 1, .value = *value}};
  pm_arena arena = {0};
  pm_carve_slice(p, &arena);
  PM_NEW(ctx, arena.base, arena.used);
  arena.used = 0;
  s.slice = pm_carve_slice(p, &arena);
  PM_NEW(ctx, s.now.layer.key, p->words);
  for (int32_t row = 0; row < p->graph.n; row++) {
    if (visitor->begin != NULL)
      PM_TRY(visitor->begin(ctx, visitor, row, s.now.layer.count, s.now.value));
    PM_TRY(cross_row(ctx, &s, row, visitor));
  }
  *value = s.now.value;
  void *const spent[] = {arena.base, s.now.layer.key, s.next.layer.key, s.next.layer.table,
                         s.next.value};
  for (size_t k = 0; k < sizeof spent / sizeof *spent; k++) pm_free(ctx, spent[k]);
  return PM_OK;
}

typedef struct {
  const pm_program *program;
  bool absolute;
} counter;

static pm_status add_values(pm_context *ctx, void *self, const pm_move *move, int32_t count,
                            const void *from, void *to) {
  const counter *const c = self;
  const double *const weight = c->program->graph.weight;
  pm_wide *const sum = to;
  (void)ctx;
  for (const pm_move *m = move; m < move + count; m++) {
    pm_wide term = ((const pm_wide *)from)[m->from];
    term.mantissa *= m->ways;
    if (weight == NULL) {
      term = pm_wide_tidy(term);
    } else {
      const double w = weight[c->program->classes[m->class_id].edge];
      term = pm_wide_mul(term, pm_widen(c->absolute ? fabs(w) : w));
    }
    sum[m->to] = pm_wide_add(sum[m->to], term);
  }
  return PM_OK;
}

pm_status pm_sweep_count(pm_context *ctx, const pm_program *p, bool absolute, pm_wide *count) {
  counter c = {p, absolute};
  pm_visitor visitor = {.self = &c, .width = sizeof(pm_wide), .apply = add_values};
  void *value = pm_alloc(ctx, 1, sizeof(pm_wide));
  if (value == NULL) return PM_NO_MEMORY;
  *(pm_wide *)value = pm_widen(1);
  PM_TRY(pm_sweep(ctx, p, &visitor, &value));
  *count = pm_wide_tidy(*(pm_wide *)value);
  pm_free(ctx, value);
  return PM_OK;
}

typedef struct {
  const pm_program *program;
  double moves, widest;
} gauge;

static pm_status watch_width(pm_context *ctx, pm_visitor *visitor, int32_t row, int32_t states,
                             const void *values) {
  gauge *const g = visitor->self;
  (void)ctx, (void)row, (void)values;
  g->widest = fmax(g->widest, states);
  return (double)states * g->program->most_classes * g->program->words > 1e5 ? PM_TOO_LARGE : PM_OK;
}

static pm_status watch_moves(pm_context *ctx, void *self, const pm_move *move, int32_t count,
                             const void *from, void *to) {
  gauge *const g = self;
  (void)ctx, (void)move, (void)from, (void)to;
  return (g->moves += count) * g->program->words > 1e7 ? PM_TOO_LARGE : PM_OK;
}

pm_status pm_sweep_measure(pm_context *ctx, pm_program *p) {
  const uint64_t mark = pm_mark(ctx);
  gauge g = {.program = p};
  pm_visitor visitor = {.self = &g, .begin = watch_width, .apply = watch_moves};
  void *value = NULL;
  if (pm_sweep(ctx, p, &visitor, &value) == PM_OK) {
    p->moves = g.moves;
    p->widest = g.widest;
  }
  pm_release(ctx, mark);
  return PM_OK;
}
