#include "exact/margins.h"

#include <string.h>

#include "base/random.h"
#include "exact/margin_order.h"

/* The guess at the moves may be this many times too high, with ties and without. */
static const double GUESS_ERROR = 3000, UNTIED_ERROR = 2;
/* The most cells for each edge, and in any case. */
static const double CELLS_AN_EDGE = 16, FEW_CELLS = 1e4;

int32_t pm_list_runs(const pm_margins *m, int32_t turn, const pm_places *key, pm_slot_run *run) {
  const int32_t takes = m->graph->takes[m->turn_vertex[turn]];
  int32_t runs = 0;
  for (int32_t from = 0, to = 1; from < m->slots; from = to++) {
    while (to < m->slots && m->split[to] < turn && key[to] == key[from]) to++;
    const int64_t at = pm_cell_at(m, from, turn);
    if (key[from] == 0 || m->cell[at].mantissa == 0) continue;
    const bool spills = key[from] > m->later[at];
    const int32_t size = to - from;
    const int32_t least = spills && !pm_is_optional(m->graph, m->slot_vertex[from]) ? size : 0;
    run[runs++] =
        (pm_slot_run){from, size, least, pm_max(least, pm_min(size, takes)), least, spills};
  }
  return runs;
}

int32_t pm_read_choice(uint64_t code, pm_slot_run *run, int32_t runs) {
  int32_t sum = 0;
  for (pm_slot_run *r = run; r < run + runs; r++) {
    const int32_t bits = pm_bit_length((uint64_t)(r->most - r->least));
    sum += r->taken = r->least + (int32_t)(code & ((UINT64_C(1) << bits) - 1));
    code >>= bits;
  }
  return sum;
}

void pm_make_choice(const pm_margins *m, int32_t turn, const pm_slot_run *run, int32_t runs,
                    pm_places *key, int32_t *tag) {
  for (const pm_slot_run *r = run; r < run + runs; r++)
    for (int32_t p = r->from + (r->spills ? 0 : r->size - r->taken); p < r->from + r->size; p++)
      key[p]--;
  for (int32_t p = 1; p < m->slots; p++)
    for (int32_t q = p; m->split[q] <= turn && key[q - 1] < key[q]; q--) {
      const pm_places places = key[q];
      key[q] = key[q - 1], key[q - 1] = places;
      if (tag == NULL) continue;
      const int32_t own = tag[q];
      tag[q] = tag[q - 1], tag[q - 1] = own;
    }
}

typedef struct {
  pm_margins *m;
  pm_slot_run *run;
  int32_t runs;
  int32_t *table, bits; /* of the next layer's states, by open addressing: a number plus 1, or 0 */
  int64_t key_room, move_room;
  double work, limit;
} lister;

static double move_work(const pm_margins *m) { return 60 + 5.0 * m->slots; }

static int32_t *find_entry(const lister *l, const pm_margin_layer *next, const pm_places *key) {
  const size_t slots = (size_t)l->m->slots;
  uint64_t hash = 0;
  for (size_t p = 0; p < slots; p++) hash = hash * 33 + (hash >> 59) + key[p];
  for (uint64_t at = pm_mix(hash);; at++) {
    int32_t *const entry = l->table + (at & ((UINT64_C(1) << l->bits) - 1));
    if (*entry == 0 ||
        memcmp(next->key + (size_t)(*entry - 1) * slots, key, slots * sizeof *key) == 0)
      return entry;
  }
}

static pm_status make_room(pm_context *ctx, lister *l, pm_margin_layer *next) {
  if (l->table != NULL && next->states < l->key_room) return PM_OK;
  if (l->key_room >= 1 << 29) return PM_TOO_LARGE;
  l->key_room = 2 * l->key_room + 2;
  l->bits = pm_bit_length((uint64_t)l->key_room) + 1;
  PM_RESIZE(ctx, next->key, (double)l->key_room * l->m->slots);
  pm_free(ctx, l->table);
  PM_NEW(ctx, l->table, ldexp(1, l->bits));
  for (int32_t s = 0; s < next->states; s++, pm_tick(ctx, 50))
    *find_entry(l, next, next->key + (int64_t)s * l->m->slots) = s + 1;
  return PM_OK;
}

static pm_status add_move(pm_context *ctx, lister *l, int32_t turn, int32_t state) {
  const pm_margins *const m = l->m;
  pm_margin_layer *const now = m->layer + turn, *const next = now + 1;
  uint64_t code = 0;
  for (int32_t k = l->runs - 1; k >= 0; k--) {
    const pm_slot_run *const r = l->run + k;
    code = code << pm_bit_length((uint64_t)(r->most - r->least)) | (uint64_t)(r->taken - r->least);
  }
  if (now->first[state + 1] == l->move_room) PM_RESIZE(ctx, now->move, l->move_room *= 2);
  PM_TRY(make_room(ctx, l, next));
  pm_places *const key = next->key + (int64_t)next->states * m->slots;
  memcpy(key, now->key + (int64_t)state * m->slots, (size_t)m->slots * sizeof *key);
  pm_make_choice(m, turn, l->run, l->runs, key, NULL);
  int32_t *const entry = find_entry(l, next, key);
  if (*entry == 0) *entry = ++next->states;
  now->move[now->first[state + 1]++] = (pm_margin_move){code, *entry - 1};
  pm_tick(ctx, move_work(m));
  return (l->work += move_work(m)) > l->limit ? PM_TOO_LARGE : PM_OK;
}

/* Spreads `extra` over the first runs. Returns what is left of it. */
static int32_t fill_runs(pm_slot_run *run, int32_t runs, int32_t extra) {
  for (pm_slot_run *r = run; r < run + runs; r++) {
    r->taken = pm_min(r->most, r->least + extra);
    extra -= r->taken - r->least;
  }
  return extra;
}

/* The next choice with the same sum, if there is one. */
static bool next_choice(pm_slot_run *run, int32_t runs) {
  for (int32_t k = 0, freed = 0; k < runs; freed += run[k].taken - run[k].least, k++)
    if (freed > 0 && run[k].taken < run[k].most) {
      run[k].taken++;
      fill_runs(run, k, freed - 1);
      return true;
    }
  return false;
}

static pm_status list_moves(pm_context *ctx, lister *l, int32_t turn, int32_t state) {
  const pm_margins *const m = l->m;
  const pm_margin_layer *const now = m->layer + turn;
  int32_t extra = m->graph->takes[m->turn_vertex[turn]], bits = 0;
  l->runs = pm_list_runs(m, turn, now->key + (int64_t)state * m->slots, l->run);
  for (const pm_slot_run *r = l->run; r < l->run + l->runs; r++) {
    extra -= r->least;
    bits += pm_bit_length((uint64_t)(r->most - r->least));
  }
  if (bits > 64) return PM_TOO_LARGE;
  now->first[state + 1] = now->first[state];
  const int32_t fewest = pm_is_optional(m->graph, m->turn_vertex[turn]) ? 0 : pm_max(extra, 0);
  for (int32_t sum = fewest; sum <= extra && fill_runs(l->run, l->runs, sum) == 0; sum++) {
    do PM_TRY(add_move(ctx, l, turn, state));
    while (next_choice(l->run, l->runs));
  }
  return PM_OK;
}

/* It gives up as soon as the turns to come are likely to pass the limit. */
static pm_status list_layers(pm_context *ctx, lister *l) {
  pm_margins *const m = l->m;
  PM_NEW(ctx, l->run, m->slots);
  PM_NEW(ctx, m->layer, m->turns + 1.0);
  PM_NEW(ctx, m->layer->key, m->slots);
  for (int32_t p = 0; p < m->slots; p++) {
    if (m->graph->takes[m->slot_vertex[p]] > UINT16_MAX) return PM_TOO_LARGE;
    m->layer->key[p] = (pm_places)m->graph->takes[m->slot_vertex[p]];
  }
  m->layer->states = 1;
  m->moves = 0;
  for (int32_t t = 0; t < m->turns; t++) {
    pm_margin_layer *const now = m->layer + t;
    const double before = l->work, growth = t == 0 ? 1 : (double)now->states / now[-1].states;
    const double to_come = growth > 1 ? fmax(1, cbrt(growth) * (m->turns - t) / 4) : 1;
    l->key_room = 0;
    PM_NEW(ctx, now->first, now->states + 1.0);
    PM_NEW(ctx, now->move, l->move_room = now->states);
    for (int32_t s = 0; s < now->states; s++) {
      PM_TRY(list_moves(ctx, l, t, s));
      if (s >= 100 && (l->work - before) / s * now->states * to_come > l->limit)
        return PM_TOO_LARGE;
    }
    m->moves += (double)now->first[now->states];
    m->states += now->states;
  }
  pm_free(ctx, l->table);
  return PM_OK;
}

/* Whether many slots are alike for more turns than chance would make them. */
static bool has_ties(const pm_margins *m) {
  const int32_t by_chance = pm_min(pm_bit_length((uint64_t)m->slots) + 3, m->turns / 2);
  double tied = 0;
  for (int32_t p = 1; p < m->slots; p++) tied += pm_max(0, m->turns - by_chance - m->split[p]);
  return tied > m->slots * (m->turns / 40.0);
}

pm_status pm_find_margins(pm_context *ctx, const pm_assignment *a, double limit,
                          const pm_margins **out) {
  const uint64_t mark = pm_mark(ctx);
  pm_margins *side;
  *out = NULL;
  if ((double)a->rows * (a->vertices - a->rows) > CELLS_AN_EDGE * a->edges + FEW_CELLS)
    return PM_OK;
  PM_NEW(ctx, side, 2);
  const bool ordered = pm_order_margins(ctx, a, true, side) == PM_OK &&
                       pm_order_margins(ctx, a, false, side + 1) == PM_OK;
  const double work[2] = {side[0].moves * move_work(side), side[1].moves * move_work(side + 1)};
  lister l = {.m = side + (work[1] < work[0])};
  l.limit = fmin(limit, ctx->budget / sizeof(pm_margin_move) * move_work(l.m));
  if (ordered && fmin(work[0], work[1]) < (has_ties(l.m) ? GUESS_ERROR : UNTIED_ERROR) * l.limit &&
      list_layers(ctx, &l) == PM_OK)
    *out = l.m;
  else pm_release(ctx, mark);
  return PM_OK;
}
