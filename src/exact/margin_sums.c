#include "exact/margin_sums.h"

#include <string.h>

#include "graph/dyadic.h"
#include "graph/partners.h"

typedef union {
  pm_wide wide;
  uint64_t residue;
} number;

typedef struct {
  const pm_margins *m;
  const pm_field *f; /* NULL for rounded numbers */
  bool absolute;
  double **chance; /* if not NULL, it gets each move's, turn by turn */
  number *factorial, *inverse;
  pm_margin_bin *bin;
} summer;

static inline number times(const summer *s, number a, number b) {
  if (s->f != NULL) return (number){.residue = pm_mod_mul(s->f, a.residue, b.residue)};
  return (number){pm_wide_mul(a.wide, b.wide)};
}

static inline number plus(const summer *s, number a, number b) {
  if (s->f != NULL) return (number){.residue = pm_mod_add(s->f, a.residue, b.residue)};
  return (number){pm_wide_add(a.wide, b.wide)};
}

static inline number power(const summer *s, pm_wide x, int32_t exponent) {
  if (s->absolute) x.mantissa = fabs(x.mantissa);
  if (s->f == NULL) return (number){pm_wide_power(x, exponent)};
  if (exponent == 0 || (x.mantissa == 1 && x.scale == 0)) return (number){.residue = s->f->one};
  return (number){
      .residue = pm_mod_power(s->f, pm_dyadic_residue(s->f, pm_narrow(x)), (uint64_t)exponent)};
}

static pm_status list_factorials(pm_context *ctx, summer *s) {
  const int32_t n = s->m->receivers;
  PM_NEW(ctx, s->factorial, n + 1.0);
  PM_NEW(ctx, s->inverse, n + 1.0);
  const number one = s->factorial[0] = power(s, pm_widen(1), 0);
  /* `inverse` first holds the numbers from 1 to n. */
  for (int32_t k = 0; k < n; k++, pm_tick(ctx, 10)) {
    s->inverse[k] = k == 0 ? one : plus(s, s->inverse[k - 1], one);
    s->factorial[k + 1] = times(s, s->factorial[k], s->inverse[k]);
  }
  if (s->f != NULL) s->inverse[n].residue = pm_mod_invert(s->f, s->factorial[n].residue);
  else s->inverse[n].wide = pm_wide_div(pm_widen(1), s->factorial[n].wide);
  for (int32_t k = n; k > 0; k--) s->inverse[k - 1] = times(s, s->inverse[k], s->inverse[k - 1]);
  return PM_OK;
}

/* The weight of all the ways to make a choice. */
static number weigh_choice(const summer *s, int32_t turn, int32_t bins, uint64_t code) {
  const pm_margins *const m = s->m;
  const int32_t v = m->chooser_vertex[turn];
  number weight =
      power(s, m->graph->alone[v], m->graph->takes[v] - pm_read_choice(code, s->bin, bins));
  for (const pm_margin_bin *r = s->bin; r < s->bin + bins; r++) {
    const int32_t rest = r->size - r->taken;
    if (r->taken > 0 && rest > 0)
      weight = times(s, times(s, weight, s->factorial[r->size]),
                     times(s, s->inverse[r->taken], s->inverse[rest]));
    if (r->taken > 0 && m->graph->weight != NULL)
      weight = times(s, weight, power(s, m->cell[pm_cell_at(m, r->from, turn)], r->taken));
    const int32_t empty = r->spilled * r->size - r->taken;
    if (empty > 0)
      weight = times(s, weight, power(s, m->cell[pm_cell_at(m, r->from, m->turns)], empty));
  }
  return weight;
}

/* The weight of all the ways to go on from a state, given that of the next layer's. */
static number sum_state(pm_context *ctx, const summer *s, int32_t turn, int32_t state,
                        const number *after) {
  const pm_margin_layer *const now = s->m->layer + turn;
  const int32_t bins =
      pm_list_bins(s->m, turn, now->key + (int64_t)state * s->m->receivers, s->bin);
  number sum = {{0, 0}};
  /* The second pass is for the chances. */
  for (int32_t pass = 0; pass == 0 || (pass == 1 && s->chance != NULL && sum.wide.mantissa > 0);
       pass++)
    for (int64_t k = now->first[state]; k < now->first[state + 1]; k++, pm_tick(ctx, 20.0 * bins)) {
      const number term =
          times(s, weigh_choice(s, turn, bins, now->move[k].code), after[now->move[k].to]);
      if (pass == 0) sum = plus(s, sum, term);
      else s->chance[turn][k] = pm_narrow(pm_wide_div(term.wide, sum.wide));
    }
  return sum;
}

static pm_status sum_back(pm_context *ctx, summer *s, number *total) {
  const pm_margins *const m = s->m;
  const uint64_t mark = pm_mark(ctx);
  number *after, *value;
  PM_NEW(ctx, s->bin, m->receivers);
  PM_TRY(list_factorials(ctx, s));
  PM_NEW(ctx, after, 1);
  *after = s->factorial[0];
  for (int32_t t = m->turns - 1; t >= 0; t--, after = value) {
    PM_NEW(ctx, value, m->layer[t].states);
    for (int32_t k = 0; k < m->layer[t].states; k++) value[k] = sum_state(ctx, s, t, k, after);
    pm_free(ctx, after);
  }
  *total = *after;
  pm_release(ctx, mark);
  return PM_OK;
}

pm_status pm_margins_count(pm_context *ctx, const pm_margins *m, bool absolute, pm_wide *count) {
  number total = {{0, 0}};
  PM_TRY(sum_back(ctx, &(summer){.m = m, .absolute = absolute}, &total));
  *count = total.wide;
  return PM_OK;
}

pm_status pm_margins_residue(pm_context *ctx, const pm_margins *m, const pm_field *f,
                             uint64_t *residue) {
  number total = {{0, 0}};
  PM_TRY(sum_back(ctx, &(summer){.m = m, .f = f}, &total));
  *residue = total.residue;
  return PM_OK;
}

static pm_status find_chances(pm_context *ctx, const pm_margins *m, summer *s, number *total) {
  *s = (summer){.m = m};
  PM_NEW(ctx, s->chance, m->turns);
  for (int32_t t = 0; t < m->turns; t++)
    PM_NEW(ctx, s->chance[t], m->layer[t].first[m->layer[t].states]);
  return sum_back(ctx, s, total);
}

/* A state as it is followed forward, with where each of its receivers came from. */
typedef struct {
  pm_margin_bin *bin;
  pm_places *key;
  int32_t *tag, *filled;
} walker;

static walker carve(const pm_margins *m, pm_arena *arena) {
  walker w;
  w.bin = pm_carve(arena, m->receivers, sizeof *w.bin);
  w.key = pm_carve(arena, m->receivers, sizeof *w.key);
  w.tag = pm_carve(arena, m->receivers, sizeof *w.tag);
  w.filled = pm_carve(arena, m->graph->rows, sizeof *w.filled);
  return w;
}

/* `here` has the chance of being in the state with the marked receiver at each position. Returns
 * the chance that the turn takes that receiver from this state, and moves the rest on to `next`. */
static double follow_receiver(const summer *s, const walker *w, int32_t turn, int32_t state,
                              double *here, double *next) {
  const pm_margins *const m = s->m;
  const pm_margin_layer *const now = m->layer + turn;
  const pm_places *const key = now->key + (int64_t)state * m->receivers;
  const int32_t bins = pm_list_bins(m, turn, key, w->bin);
  double taken = 0;
  for (const pm_margin_bin *r = w->bin; r < w->bin + bins; r++) {
    double sum = 0;
    for (int32_t p = r->from; p < r->from + r->size; p++) sum += here[p];
    for (int32_t p = r->from; p < r->from + r->size; p++) here[p] = sum / r->size;
  }
  for (int64_t k = now->first[state]; k < now->first[state + 1]; k++) {
    const double chance = s->chance[turn][k];
    if (chance == 0) continue;
    pm_read_choice(now->move[k].code, w->bin, bins);
    for (const pm_margin_bin *r = w->bin; r < w->bin + bins; r++)
      taken += chance * r->taken * here[r->from];
    for (int32_t p = 0; p < m->receivers; p++) w->key[p] = key[p], w->tag[p] = p;
    pm_make_choice(m, turn, w->bin, bins, w->key, w->tag);
    for (int32_t p = 0; p < m->receivers; p++)
      next[(int64_t)now->move[k].to * m->receivers + p] += chance * here[w->tag[p]];
  }
  return taken;
}

/* The receivers from `from` to just before `to` are alike from the start. */
static pm_status follow_receivers(pm_context *ctx, const summer *s, const walker *w, int32_t from,
                                  int32_t to, double *expected) {
  const pm_margins *const m = s->m;
  const pm_assignment *const a = m->graph;
  double *here, *next;
  PM_NEW(ctx, here, m->receivers);
  here[from] = 1;
  for (int32_t t = 0; t < m->turns; t++, here = next) {
    const pm_margin_layer *const now = m->layer + t;
    double taken = 0;
    PM_NEW(ctx, next, (double)now[1].states * m->receivers);
    for (int32_t k = 0; k < now->states; k++) {
      taken += follow_receiver(s, w, t, k, here + (int64_t)k * m->receivers, next);
      pm_tick(ctx, 6.0 * m->receivers * (double)(1 + now->first[k + 1] - now->first[k]));
    }
    for (int32_t p = from; p < to; p++) {
      const int32_t u = m->chooser_vertex[t], v = m->receiver_vertex[p];
      const int32_t e = pm_find_edge(a, pm_min(u, v), pm_max(u, v) - a->rows);
      if (e >= 0) expected[e] = fmin(taken, 1);
    }
    pm_free(ctx, here);
  }
  pm_free(ctx, here);
  return PM_OK;
}

pm_status pm_margins_edges(pm_context *ctx, const pm_margins *m, double *expected) {
  const pm_assignment *const a = m->graph;
  const uint64_t mark = pm_mark(ctx);
  pm_arena arena = {0};
  summer s;
  PM_TRY(find_chances(ctx, m, &s, &(number){{0, 0}}));
  carve(m, &arena);
  PM_NEW(ctx, arena.base, arena.used);
  const walker w = carve(m, PM_ARENA(arena.base));
  for (int32_t from = 0, to = 1; from < m->receivers; from = to++) {
    while (to < m->receivers && !pm_starts_kind(m, to)) to++;
    PM_TRY(follow_receivers(ctx, &s, &w, from, to, expected));
  }
  for (int32_t v = 0; v < a->vertices; v++) {
    double empty = a->takes[v];
    for (int32_t k = a->first[v]; k < a->first[v + 1]; k++) empty -= expected[a->edge[k]];
    expected[a->edges + v] = fmin(fmax(empty, 0), pm_most_empty(a, v));
  }
  pm_release(ctx, mark);
  return PM_OK;
}

static int64_t pick_move(const double *chance, int64_t from, int64_t to, pm_random *random) {
  int64_t picked = from;
  double point = pm_uniform(random);
  for (int64_t k = from; k < to && point >= 0; point -= chance[k++])
    if (chance[k] > 0) picked = k;
  return picked;
}

static void draw_one(const summer *s, const pm_batch *batch, int32_t lane) {
  const pm_margins *const m = s->m;
  const walker w = carve(m, PM_ARENA(batch->scratch));
  memset(w.filled, 0, (size_t)m->graph->rows * sizeof *w.filled);
  for (int32_t p = 0; p < m->receivers; p++)
    w.key[p] = m->layer->key[p], w.tag[p] = m->receiver_vertex[p];
  for (int32_t t = 0, state = 0; t < m->turns; t++, pm_tick(batch->poll, 10.0 * m->receivers)) {
    const pm_margin_layer *const now = m->layer + t;
    const int64_t k =
        pick_move(s->chance[t], now->first[state], now->first[state + 1], batch->random + lane);
    const int32_t bins = pm_list_bins(m, t, w.key, w.bin), u = m->chooser_vertex[t];
    pm_read_choice(now->move[k].code, w.bin, bins);
    for (const pm_margin_bin *r = w.bin; r < w.bin + bins; r++)
      for (int32_t left = r->size; left > r->size - r->taken; left--) {
        int32_t *const picked = w.tag + r->from + pm_below(batch->random + lane, left);
        const int32_t v = *picked;
        *picked = w.tag[r->from + left - 1];
        w.tag[r->from + left - 1] = v;
        pm_add_partner(m->graph, batch, lane, w.filled, pm_min(u, v),
                       pm_max(u, v) - m->graph->rows);
      }
    pm_make_choice(m, t, w.bin, bins, w.key, w.tag);
    state = now->move[k].to;
  }
}

static void draw(const void *self, const pm_batch *batch) {
  for (int32_t lane = 0; batch->matching != NULL && lane < batch->count; lane++)
    draw_one(self, batch, lane);
}

pm_status pm_margins_sampler(pm_context *ctx, const pm_margins *m, pm_sampler *out) {
  pm_arena arena = {0};
  number total = {{0, 0}};
  summer *s;
  PM_NEW(ctx, s, 1);
  PM_TRY(find_chances(ctx, m, s, &total));
  carve(m, &arena);
  *out = (pm_sampler){.self = s,
                      .draw = draw,
                      .log_factor = pm_wide_log(total.wide),
                      .work = m->turns * (10.0 * m->receivers + m->moves / m->states),
                      .scratch = arena.used,
                      .constant = true,
                      .lanes = 1};
  return PM_OK;
}
