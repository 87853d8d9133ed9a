#include "exact/margins.h"

#include <string.h>

#include "base/random.h"
#include "exact/margin_order.h"

/* The guess at the moves may be this many times too high, with ties and without. */
static const double GUESS_ERROR = 3000, UNTIED_ERROR = 2;
/* The most cells for each edge, and in any case. */
static const double CELLS_AN_EDGE = 16, FEW_CELLS = 1e4;

int32_t pm_list_bins(const pm_margins *m, int32_t turn, const pm_places *key, pm_margin_bin *bin) {
  const int32_t takes = m->graph->takes[m->chooser_vertex[turn]];
  int32_t bins = 0;
  for (int32_t from = 0, to = 1; from < m->receivers; from = to++) {
    while (to < m->receivers && m->split[to] < turn && key[to] == key[from]) to++;
    const int64_t at = pm_cell_at(m, from, turn);
    if (key[from] == 0 || m->cell[at].mantissa == 0) continue;
    const int32_t v = m->receiver_vertex[from], size = to - from, excess = key[from] - m->later[at];
    const bool waits = pm_has_least(m->graph, v) && m->later[at] > 0;
    const int32_t spilled = waits ? 0 : pm_max(excess, 0);
    const int32_t least = excess > pm_most_empty(m->graph, v) ? size : 0;
    bin[bins++] =
        (pm_margin_bin){from, size, least, pm_max(least, pm_min(size, takes)), least, spilled};
  }
  return bins;
}

int32_t pm_read_choice(uint64_t code, pm_margin_bin *bin, int32_t bins) {
  int32_t sum = 0;
  for (pm_margin_bin *r = bin; r < bin + bins; r++) {
    const int32_t bits = pm_bit_length((uint64_t)(r->most - r->least));
    sum += r->taken = r->least + (int32_t)(code & ((UINT64_C(1) << bits) - 1));
    code >>= bits;
  }
  return sum;
}

void pm_make_choice(const pm_margins *m, int32_t turn, const pm_margin_bin *bin, int32_t bins,
                    pm_places *key, int32_t *tag) {
  for (const pm_margin_bin *r = bin; r < bin + bins; r++)
    for (int32_t p = r->from + (r->spilled > 0 ? 0 : r->size - r->taken); p < r->from + r->size;
         p++)
      key[p] -= (pm_places)pm_max(r->spilled, 1);
  for (int32_t p = 1; p < m->receivers; p++)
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
  pm_margin_bin *bin;
  int32_t bins;
  int32_t *table, bits; /* of the next layer's states, by open addressing: a number plus 1, or 0 */
  int64_t key_room, move_room;
  double work, limit;
} lister;

static double move_work(const pm_margins *m) { return 60 + 5.0 * m->receivers; }

static int32_t *find_entry(const lister *l, const pm_margin_layer *next, const pm_places *key) {
  const size_t receivers = (size_t)l->m->receivers;
  uint64_t hash = 0;
  for (size_t p = 0; p < receivers; p++) hash = hash * 33 + (hash >> 59) + key[p];
  for (uint64_t at = pm_mix(hash);; at++) {
    int32_t *const entry = l->table + (at & ((UINT64_C(1) << l->bits) - 1));
    if (*entry == 0 ||
        memcmp(next->key + (size_t)(*entry - 1) * receivers, key, receivers * sizeof *key) == 0)
      return entry;
  }
}

static pm_status make_room(pm_context *ctx, lister *l, pm_margin_layer *next) {
  if (l->table != NULL && next->states < l->key_room) return PM_OK;
  if (l->key_room >= 1 << 29) return PM_TOO_LARGE;
  l->key_room = 2 * l->key_room + 2;
  l->bits = pm_bit_length((uint64_t)l->key_room) + 1;
  PM_RESIZE(ctx, next->key, (double)l->key_room * l->m->receivers);
  pm_free(ctx, l->table);
  PM_NEW(ctx, l->table, ldexp(1, l->bits));
  for (int32_t s = 0; s < next->states; s++, pm_tick(ctx, 50))
    *find_entry(l, next, next->key + (int64_t)s * l->m->receivers) = s + 1;
  return PM_OK;
}

static pm_status add_move(pm_context *ctx, lister *l, int32_t turn, int32_t state) {
  const pm_margins *const m = l->m;
  pm_margin_layer *const now = m->layer + turn, *const next = now + 1;
  uint64_t code = 0;
  for (int32_t k = l->bins - 1; k >= 0; k--) {
    const pm_margin_bin *const r = l->bin + k;
    code = code << pm_bit_length((uint64_t)(r->most - r->least)) | (uint64_t)(r->taken - r->least);
  }
  if (now->first[state + 1] == l->move_room) PM_RESIZE(ctx, now->move, l->move_room *= 2);
  PM_TRY(make_room(ctx, l, next));
  pm_places *const key = next->key + (int64_t)next->states * m->receivers;
  memcpy(key, now->key + (int64_t)state * m->receivers, (size_t)m->receivers * sizeof *key);
  pm_make_choice(m, turn, l->bin, l->bins, key, NULL);
  int32_t *const entry = find_entry(l, next, key);
  if (*entry == 0) *entry = ++next->states;
  now->move[now->first[state + 1]++] = (pm_margin_move){code, *entry - 1};
  pm_tick(ctx, move_work(m));
  return (l->work += move_work(m)) > l->limit ? PM_TOO_LARGE : PM_OK;
}

/* Takes `extra` more than the least, from the first bins. Returns how many could not be taken. */
static int32_t fill_bins(pm_margin_bin *bin, int32_t bins, int32_t extra) {
  for (pm_margin_bin *r = bin; r < bin + bins; r++) {
    r->taken = pm_min(r->most, r->least + extra);
    extra -= r->taken - r->least;
  }
  return extra;
}

/* The next choice with the same sum, if there is one. */
static bool next_choice(pm_margin_bin *bin, int32_t bins) {
  for (int32_t k = 0, freed = 0; k < bins; freed += bin[k].taken - bin[k].least, k++)
    if (freed > 0 && bin[k].taken < bin[k].most) {
      bin[k].taken++;
      fill_bins(bin, k, freed - 1);
      return true;
    }
  return false;
}

static pm_status list_moves(pm_context *ctx, lister *l, int32_t turn, int32_t state) {
  const pm_margins *const m = l->m;
  const pm_margin_layer *const now = m->layer + turn;
  int32_t extra = m->graph->takes[m->chooser_vertex[turn]], bits = 0;
  l->bins = pm_list_bins(m, turn, now->key + (int64_t)state * m->receivers, l->bin);
  for (const pm_margin_bin *r = l->bin; r < l->bin + l->bins; r++) {
    extra -= r->least;
    bits += pm_bit_length((uint64_t)(r->most - r->least));
  }
  if (bits > 64) return PM_TOO_LARGE;
  now->first[state + 1] = now->first[state];
  const int32_t fewest = pm_max(extra - pm_most_empty(m->graph, m->chooser_vertex[turn]), 0);
  for (int32_t sum = fewest; sum <= extra && fill_bins(l->bin, l->bins, sum) == 0; sum++) {
    do PM_TRY(add_move(ctx, l, turn, state));
    while (next_choice(l->bin, l->bins));
  }
  return PM_OK;
}

/* It gives up as soon as the turns to come are likely to pass the limit. */
static pm_status list_layers(pm_context *ctx, lister *l) {
  pm_margins *const m = l->m;
  PM_NEW(ctx, l->bin, m->receivers);
  PM_NEW(ctx, m->layer, m->turns + 1.0);
  PM_NEW(ctx, m->layer->key, m->receivers);
  for (int32_t p = 0; p < m->receivers; p++) {
    if (m->graph->takes[m->receiver_vertex[p]] > UINT16_MAX) return PM_TOO_LARGE;
    m->layer->key[p] = (pm_places)m->graph->takes[m->receiver_vertex[p]];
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

/* Whether many receivers are alike for more turns than chance would make them. */
static bool has_ties(const pm_margins *m) {
  const int32_t by_chance = pm_min(pm_bit_length((uint64_t)m->receivers) + 3, m->turns / 2);
  double tied = 0;
  for (int32_t p = 1; p < m->receivers; p++) tied += pm_max(0, m->turns - by_chance - m->split[p]);
  return tied > m->receivers * (m->turns / 40.0);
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
