#include "exact/trellis.h"

#include <string.h>

#include "exact/sweep.h"

typedef struct {
  pm_move move;
  double chance; /* that the row takes one given free column of the class */
} arc;

typedef struct {
  int32_t states, arcs;
  arc *arc;
  int32_t *first; /* the first arc of each state */
} level;

typedef struct {
  const pm_program *program;
  level *level;
  int32_t row, widest;
  double room, log_count;
} trellis;

static pm_status begin_level(pm_context *ctx, pm_visitor *visitor, int32_t row, int32_t states,
                             const void *values) {
  trellis *const t = visitor->self;
  (void)values;
  if (row > 0) PM_RESIZE(ctx, t->level[row - 1].arc, t->level[row - 1].arcs);
  t->row = row;
  t->room = 0;
  t->widest = pm_max(t->widest, states);
  t->level[row].states = states;
  PM_NEW(ctx, t->level[row].first, states + 1.0);
  return PM_OK;
}

static pm_status keep_moves(pm_context *ctx, void *self, const pm_move *move, int32_t count,
                            const void *from, void *to) {
  trellis *const t = self;
  level *const l = t->level + t->row;
  const double need = (double)l->arcs + count;
  (void)from, (void)to;
  if (need > INT32_MAX) return PM_TOO_LARGE;
  if (need >= t->room) PM_RESIZE(ctx, l->arc, t->room = floor(1.5 * need) + 1);
  for (int32_t m = 0; m < count; m++) {
    l->arc[l->arcs++].move = move[m];
    l->first[move[m].from + 1]++;
  }
  return PM_OK;
}

static pm_wide arc_value(const pm_program *p, const arc *a, const pm_wide *after) {
  return pm_wide_mul(after[a->move.to],
                     pm_widen(pm_weight(&p->graph, p->classes[a->move.class_id].edge)));
}

static pm_status find_chances(pm_context *ctx, trellis *t) {
  const pm_program *const p = t->program;
  const uint64_t mark = pm_mark(ctx);
  pm_wide *before, *after; /* the completions of each state */
  PM_NEW(ctx, before, t->widest);
  PM_NEW(ctx, after, t->widest);
  after[0] = pm_widen(1);
  for (int32_t row = p->graph.n - 1; row >= 0; row--) {
    const level *const l = t->level + row;
    for (int32_t x = 0; x < l->states; x++) {
      l->first[x + 1] += l->first[x];
      arc *const first = l->arc + l->first[x], *const end = l->arc + l->first[x + 1];
      pm_wide sum = {0, 0};
      for (const arc *a = first; a < end; a++)
        sum = pm_wide_add(sum, pm_wide_mul(arc_value(p, a, after), pm_widen(a->move.ways)));
      for (arc *a = first; a < end; a++)
        a->chance = sum.mantissa == 0 ? 0 : pm_narrow(pm_wide_div(arc_value(p, a, after), sum));
      before[x] = sum;
      pm_tick(ctx, 10 + 20 * (double)(end - first));
    }
    pm_wide *const spare = after;
    after = before;
    before = spare;
  }
  t->log_count = pm_wide_log(after[0]);
  pm_release(ctx, mark);
  return PM_OK;
}

static pm_status build(pm_context *ctx, const pm_program *p, trellis *t) {
  pm_visitor visitor = {.self = t, .begin = begin_level, .apply = keep_moves};
  void *value = NULL;
  *t = (trellis){.program = p};
  PM_NEW(ctx, t->level, p->graph.n);
  PM_TRY(pm_sweep(ctx, p, &visitor, &value));
  pm_free(ctx, value);
  return find_chances(ctx, t);
}

static void draw(const void *self, const pm_batch *batch) {
  const trellis *const t = self;
  const pm_program *const p = t->program;
  double *const sums = batch->scratch;
  bool *const taken = (bool *)(sums + p->most_classes);
  for (int32_t lane = 0; batch->matching != NULL && lane < batch->count; lane++) {
    memset(taken, 0, (size_t)p->graph.n * sizeof *taken);
    for (int32_t i = 0, x = 0; i < p->graph.n; i++) {
      const level *const l = t->level + i;
      const arc *const first = l->arc + l->first[x];
      const int32_t count = l->first[x + 1] - l->first[x];
      double sum = 0;
      for (int32_t k = 0; k < count; k++) sums[k] = sum += first[k].chance * first[k].move.ways;
      const pm_move move = first[pm_pick(batch->random + lane, sums, count)].move;
      int32_t skip = move.ways == 1 ? 0 : pm_below(batch->random + lane, move.ways);
      int32_t e = p->classes[move.class_id].edge;
      while (p->class_of[e] != move.class_id || taken[p->graph.column[e]] || skip-- > 0) e++;
      const int32_t j = p->graph.column[e];
      taken[j] = true;
      pm_place(batch, lane, p->transposed ? j : p->order[i], p->transposed ? p->order[i] : j);
      x = move.to;
      pm_tick(batch->poll, 50);
    }
  }
}

pm_status pm_trellis_sampler(pm_context *ctx, const pm_program *p, pm_sampler *out) {
  trellis *t;
  PM_NEW(ctx, t, 1);
  PM_TRY(build(ctx, p, t));
  *out = (pm_sampler){.self = t,
                      .draw = draw,
                      .constant = true,
                      .lanes = 1,
                      .log_factor = t->log_count,
                      .work = 60.0 * p->graph.n + p->graph.start[p->graph.n],
                      .scratch = (size_t)p->most_classes * sizeof(double) + (size_t)p->graph.n};
  return PM_OK;
}

/* Carries the chance of each state, with one column still free, over a row. The column is in class
 * `own` (-1 if the row lacks it). Returns the chance that the row takes it. */
static double carry(pm_context *ctx, const trellis *t, int32_t row, int32_t own, const double *from,
                    double *to) {
  const level *const l = t->level + row;
  double taken = 0;
  memset(to, 0, (size_t)(row + 1 < t->program->graph.n ? l[1].states : 1) * sizeof *to);
  for (const arc *a = l->arc; a < l->arc + l->arcs; a++) {
    const double flow = from[a->move.from] * a->chance;
    const int32_t here = a->move.class_id == own;
    to[a->move.to] += flow * (a->move.ways - here);
    taken += flow * here;
  }
  pm_tick(ctx, 10 + 3.0 * l->arcs);
  return taken;
}

pm_status pm_trellis_edges(pm_context *ctx, const pm_program *p, const pm_graph *block,
                           double *probability) {
  const pm_graph *const g = &p->graph;
  const uint64_t mark = pm_mark(ctx);
  trellis t;
  pm_graph rows_of;
  int32_t *edge_of;
  double *mass[2], *still_free[2];
  PM_TRY(build(ctx, p, &t));
  PM_TRY(pm_transpose(ctx, g, &rows_of, &edge_of));
  for (int32_t k = 0; k < 2; k++) {
    PM_NEW(ctx, mass[k], t.widest);
    PM_NEW(ctx, still_free[k], t.widest);
  }
  mass[0][0] = 1;
  for (int32_t i = 0; i < g->n; i++) {
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++) {
      const int32_t j = g->column[e];
      if (edge_of[rows_of.start[j]] != e) continue; /* each column is followed from its first row */
      const double *from = mass[i % 2];
      for (int32_t r = i, f = rows_of.start[j]; f < rows_of.start[j + 1];
           from = still_free[r++ % 2]) {
        const bool has = rows_of.column[f] == r;
        const double taken =
            carry(ctx, &t, r, has ? p->class_of[edge_of[f++]] : -1, from, still_free[r % 2]);
        const int32_t row = p->transposed ? j : p->order[r],
                      column = p->transposed ? p->order[r] : j;
        if (has) probability[block->start[row] + pm_find(block, row, column)] = taken;
      }
    }
    carry(ctx, &t, i, -1, mass[i % 2], mass[(i + 1) % 2]);
    ctx->progress = (i + 1.0) / g->n;
  }
  pm_release(ctx, mark);
  return PM_OK;
}
