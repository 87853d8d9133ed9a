#include "loop/lookahead.h"

#include <string.h>

#include "loop/tries.h"

typedef struct {
  const pm_loops *l;
  int32_t *order;
  int32_t *reverse; /* of each edge, or -1; none is kept for one loop, or for a person alone */
  int32_t most;     /* places at a row */
} proposal;

typedef struct {
  bool *closed;         /* of each edge: its row has had its turn, or it can no longer be taken */
  int32_t *room, *open; /* of each vertex: its places left, and its edges that are not closed */
  int32_t *first_of, *last_of, paths; /* as in pm_loops */
  int32_t *option;                    /* the edges among which a row chooses */
  double *odds, *sums; /* theirs; and [k][r] over the sets of r of those from the k-th on */
} state;

static state carve(const proposal *p, pm_arena *arena) {
  const int32_t n = p->l->people;
  state s = {.paths = p->l->paths};
  s.closed = pm_carve(arena, p->l->listed->edges, sizeof *s.closed);
  s.room = pm_carve(arena, INT64_C(2) * n, sizeof *s.room);
  s.open = pm_carve(arena, INT64_C(2) * n, sizeof *s.open);
  s.first_of = pm_carve(arena, n, sizeof *s.first_of);
  s.last_of = pm_carve(arena, n, sizeof *s.last_of);
  s.option = pm_carve(arena, n, sizeof *s.option);
  s.odds = pm_carve(arena, n, sizeof *s.odds);
  s.sums = pm_carve(arena, (n + INT64_C(1)) * (p->most + 1), sizeof *s.sums);
  return s;
}

static void close_edge(const pm_assignment *a, state *s, int32_t e) {
  if (e < 0 || s->closed[e]) return;
  s->closed[e] = true;
  s->open[a->row[e]]--, s->open[pm_column_vertex(a, e)]--;
}

static void close_vertex(const pm_assignment *a, state *s, int32_t v) {
  for (int32_t k = a->first[v]; k < a->first[v + 1]; k++) close_edge(a, s, a->edge[k]);
}

static void take_edge(const proposal *p, state *s, int32_t e) {
  const pm_assignment *const a = p->l->listed;
  const int32_t i = a->row[e], j = a->column[e];
  s->room[i]--;
  close_edge(a, s, e);
  if (--s->room[a->rows + j] == 0) close_vertex(a, s, a->rows + j);
  close_edge(a, s, p->reverse[e]);
  if (!p->l->one_loop) return;
  const int32_t first = s->first_of[i], last = s->last_of[j];
  s->last_of[first] = last, s->first_of[last] = first;
  if (--s->paths > 1) close_edge(a, s, pm_find_edge(a, last, first));
}

/* Takes the edges that the row must, and lists the others. Returns their number. */
static int32_t list_options(const proposal *p, state *s, int32_t row) {
  const pm_assignment *const a = p->l->listed;
  int32_t count = 0;
  for (int32_t e = a->start[row]; e < a->start[row + 1] && s->room[row] > 0; e++) {
    if (s->closed[e]) continue;
    const int32_t j = a->column[e], v = a->rows + j;
    if (s->open[v] <= s->room[v]) {
      take_edge(p, s, e);
      continue;
    }
    const bool costs = p->reverse[e] >= 0 && !s->closed[p->reverse[e]];
    const double spared = costs ? (double)(s->open[j] - s->room[j]) / s->open[j] : 1;
    s->odds[count] = spared * s->room[v] / (s->open[v] - s->room[v]);
    s->option[count] = e;
    count += spared > 0;
  }
  return count;
}

/* Returns the inverse of the chance of the row's choice, or 0 if it has none. */
static pm_wide choose(const proposal *p, state *s, int32_t row, pm_random *random) {
  const int32_t count = list_options(p, s, row), wanted = s->room[row], width = wanted + 1;
  double total = 0;
  if (wanted == 0 || count < wanted) return pm_widen(wanted == 0);
  for (int32_t k = 0; k < count; k++) total += s->odds[k];
  double *sums = s->sums + (int64_t)count * width;
  for (int32_t r = 0; r <= wanted; r++) sums[r] = r == 0;
  for (int32_t k = count - 1; k >= 0; k--) {
    const double odds = s->odds[k] *= wanted / total;
    sums -= width;
    sums[0] = 1;
    for (int32_t r = 1; r <= wanted; r++) sums[r] = sums[width + r] + odds * sums[width + r - 1];
  }
  pm_wide weight = pm_widen(sums[wanted]);
  for (int32_t k = 0, r = wanted; r > 0 && k < count; r--, k++, sums += width) {
    const double point = pm_uniform(random) * sums[r];
    for (; k < count - r && point < sums[width + r]; k++) sums += width;
    weight = pm_wide_div(weight, pm_widen(s->odds[k]));
    take_edge(p, s, s->option[k]);
  }
  return weight;
}

static state start_draw(const proposal *p, void *scratch) {
  const pm_loops *const l = p->l;
  const pm_assignment *const a = l->listed;
  state s = carve(p, PM_ARENA(scratch));
  memset(s.closed, 0, (size_t)a->edges * sizeof *s.closed);
  for (int32_t v = 0; v < a->vertices; v++) s.room[v] = a->takes[v], s.open[v] = pm_edges_at(a, v);
  for (int32_t v = 0; v < a->vertices; v++)
    if (a->takes[v] == 0) close_vertex(a, &s, v);
  for (int32_t k = 0; l->one_loop && k < l->paths; k++) {
    const int32_t last = l->open[k], first = l->first_of[last];
    s.last_of[first] = last, s.first_of[last] = first;
    if (l->paths > 1) close_edge(a, &s, pm_find_edge(a, last, first));
  }
  return s;
}

static void draw(const void *self, const pm_batch *batch) {
  const proposal *const p = self;
  const pm_assignment *const a = p->l->listed;
  for (int32_t lane = 0; lane < batch->count; lane++) {
    state s = start_draw(p, batch->scratch);
    pm_wide weight = {1, 0};
    for (int32_t k = 0; k < a->rows && weight.mantissa != 0; k++) {
      const int32_t row = p->order[k];
      weight = pm_wide_mul(weight, choose(p, &s, row, batch->random + lane));
      close_vertex(a, &s, row);
      pm_tick(batch->poll, 30 + (6.0 + a->takes[row] / 2.0) * pm_edges_at(a, row));
    }
    batch->log_weight[lane] += pm_wide_log(weight);
  }
}

pm_status pm_loop_lookahead(pm_context *ctx, const pm_loops *l, pm_sampler *out) {
  const pm_assignment *const a = l->listed;
  pm_arena arena = {0};
  proposal *p;
  double work = 50;
  PM_NEW(ctx, p, 1);
  PM_NEW(ctx, p->reverse, a->edges);
  p->l = l;
  PM_TRY(pm_mixed_rows(ctx, a->rows, &p->order));
  for (int32_t e = 0; e < a->edges; e++, pm_tick(ctx, 20))
    p->reverse[e] =
        l->one_loop || a->row[e] == a->column[e] ? -1 : pm_find_edge(a, a->column[e], a->row[e]);
  for (int32_t i = 0; i < a->rows; i++) {
    p->most = pm_max(p->most, a->takes[i]);
    work += 30 + (6.0 + a->takes[i] / 2.0) * pm_edges_at(a, i);
  }
  carve(p, &arena);
  *out = (pm_sampler){.self = p, .draw = draw, .work = work, .scratch = arena.used, .lanes = 1};
  return PM_OK;
}
