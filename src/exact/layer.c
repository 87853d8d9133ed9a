#include "exact/layer.h"

#include <string.h>

#include "base/vector.h"

pm_slice pm_carve_slice(const pm_program *p, pm_arena *arena) {
  pm_slice slice = {.parents = 1 + 1024 / p->most_classes};
  const int64_t room = (int64_t)slice.parents * p->most_classes + 2;
  slice.move = pm_carve(arena, room, sizeof *slice.move);
  slice.key = pm_carve(arena, room * p->words, sizeof *slice.key);
  return slice;
}

PM_KERNEL uint32_t home(const uint64_t *key, int32_t words, int32_t bits) {
  uint64_t hash = 0;
  for (int32_t w = 0; w < words; w++) {
    hash = (hash ^ key[w]) * UINT64_C(0x9e3779b97f4a7c15);
    hash = (hash ^ (hash >> 32)) * UINT64_C(0xbf58476d1ce4e5b9);
  }
  return (uint32_t)(hash >> (64 - bits));
}

PM_KERNEL bool same(const uint64_t *a, const uint64_t *b, int32_t words) {
  uint64_t difference = 0;
  for (int32_t w = 0; w < words; w++) difference |= a[w] ^ b[w];
  return difference == 0;
}

/* The state's number. It is first written at the end, so that an empty entry counts as a match
 * and only a collision takes a branch. */
PM_KERNEL int32_t enter(pm_layer *layer, const uint64_t *key, int32_t words, uint32_t at) {
  const uint32_t mask = (UINT32_C(1) << layer->bits) - 1;
  for (int32_t w = 0; w < words; w++) layer->key[(int64_t)layer->count * words + w] = key[w];
  for (;; at = (at + 1) & mask) {
    const int32_t entry = layer->table[at], fresh = entry == 0;
    const int32_t state = entry - 1 + (-fresh & (layer->count + 1));
    if (!same(layer->key + (int64_t)state * words, key, words)) continue;
    layer->table[at] = state + 1;
    layer->count += fresh;
    return state;
  }
}

void pm_index_layer(const pm_program *p, pm_layer *layer, int32_t bits) {
  const int32_t count = layer->count;
  memset(layer->table, 0, sizeof *layer->table << bits);
  layer->bits = bits;
  layer->count = 0;
  for (const uint64_t *key = layer->key; layer->count < count; key += p->words)
    enter(layer, key, p->words, home(key, p->words, bits));
}

/* Writes the state's moves and their keys from place `size` on, and returns the new size. */
PM_KERNEL int32_t list_moves(const pm_class *restrict classes, int32_t first, int32_t end,
                             int32_t state, const uint64_t *restrict key, int32_t words,
                             uint64_t *restrict base, pm_move *restrict move,
                             uint64_t *restrict keys, int32_t size) {
  for (int32_t w = 0; w < words; w++) base[w] = key[w];
  /* Fields may share bits before and after the row; the arithmetic wraps, and ends right. */
  for (int32_t c = first; c < end; c++) {
    const pm_class *const own = classes + c;
    const uint64_t used =
        (key[words == 1 ? 0 : own->from.word] >> own->from.shift) & own->from.mask;
    base[words == 1 ? 0 : own->from.word] -= used << own->from.shift;
    base[words == 1 ? 0 : own->to.word] += (used & own->to.mask) << own->to.shift;
  }
  /* A target that is short of its least count must get this row's column. */
  int32_t lowest = INT32_MAX, highest = -1, shortfall = 0;
  for (int32_t c = first; c < end; c++) {
    const pm_class *const own = classes + c;
    if (own->least <= 0) continue;
    const int32_t gap = own->least - (own->target == c ? pm_read_slot(key, own->from)
                                                       : pm_read_slot(base, own->to));
    const int32_t fine = -(gap <= 0);
    shortfall = pm_max(shortfall, gap);
    lowest = pm_min(lowest, own->target | (fine & INT32_MAX));
    highest = pm_max(highest, own->target | fine);
  }
  const int32_t alive = (shortfall <= 1) & (lowest >= highest);
  for (int32_t c = first; c < end; c++) {
    const pm_class *const own = classes + c;
    const int32_t ways = own->size - pm_read_slot(key, own->from);
    uint64_t *const out = keys + (int64_t)size * words;
    for (int32_t w = 0; w < words; w++) out[w] = base[w];
    out[words == 1 ? 0 : own->to.word] += (uint64_t)(own->to.mask & 1) << own->to.shift;
    move[size] = (pm_move){.from = state, .class_id = c, .ways = ways};
    size += alive & (ways > 0) & ((highest < 0) | (own->target == highest));
  }
  return size;
}

PM_KERNEL int32_t expand(const pm_program *p, int32_t row, const pm_layer *now, int32_t from,
                         pm_layer *next, const pm_slice *slice, int32_t words) {
  const int32_t to = from + pm_min(slice->parents, now->count - from);
  pm_move *const move = slice->move;
  uint64_t *const keys = slice->key + words;
  uint64_t single;
  pm_layer layer = *next;
  int32_t size = 0;
  for (int32_t state = from; state < to; state++)
    size = list_moves(p->classes, p->first_class[row], p->first_class[row + 1], state,
                      now->key + (int64_t)state * words, words, words == 1 ? &single : slice->key,
                      move, keys, size);
  for (int32_t m = 0; m < size; m++) {
    move[m].to = (int32_t)home(keys + (int64_t)m * words, words, layer.bits);
    __builtin_prefetch(layer.table + move[m].to);
  }
  for (int32_t m = 0; m < size; m++)
    move[m].to = enter(&layer, keys + (int64_t)m * words, words, (uint32_t)move[m].to);
  next->count = layer.count;
  return size;
}

int32_t pm_expand(const pm_program *p, int32_t row, const pm_layer *now, int32_t from,
                  pm_layer *next, const pm_slice *slice) {
  if (p->words == 1) return expand(p, row, now, from, next, slice, 1);
  return expand(p, row, now, from, next, slice, p->words);
}
