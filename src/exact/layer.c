#include "exact/layer.h"

#include <string.h>

#include "base/vector.h"

typedef uint64_t short_keys __attribute__((vector_size(32), aligned(8), may_alias));
enum { STATES = 4, FEW_CLASSES = 32 }; /* in a vector; and in a row, for their bits to be a set */

pm_slice pm_carve_slice(const pm_program *p, pm_arena *arena) {
  pm_slice slice = {.parents = 1 + 1024 / p->most_classes};
  const int64_t room = (int64_t)slice.parents * p->most_classes + 2;
  slice.move = pm_carve(arena, room, sizeof *slice.move);
  slice.key = pm_carve(arena, room * p->words, sizeof *slice.key);
  slice.base = pm_carve(arena, slice.parents + STATES, sizeof *slice.base);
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
    const int32_t gap = own->least - (own->target == c ? pm_read_field(key, own->from)
                                                       : pm_read_field(base, own->to));
    const int32_t fine = -(gap <= 0);
    shortfall = pm_max(shortfall, gap);
    lowest = pm_min(lowest, own->target | (fine & INT32_MAX));
    highest = pm_max(highest, own->target | fine);
  }
  const int32_t alive = (shortfall <= 1) & (lowest >= highest);
  for (int32_t c = first; c < end; c++) {
    const pm_class *const own = classes + c;
    const int32_t ways = own->size - pm_read_field(key, own->from);
    uint64_t *const out = keys + (int64_t)size * words;
    for (int32_t w = 0; w < words; w++) out[w] = base[w];
    out[words == 1 ? 0 : own->to.word] += (uint64_t)(own->to.mask & 1) << own->to.shift;
    move[size] = (pm_move){.from = state, .class_id = c, .ways = ways};
    size += alive & (ways > 0) & ((highest < 0) | (own->target == highest));
  }
  return size;
}

/* The same for keys of one word, four states at a time. This gives their keys before the row has
 * chosen, and the sets of classes that it may choose. `kin` has the classes with the same target.
 */
PM_KERNEL void open_classes(const pm_class *classes, int32_t first, int32_t count,
                            const uint32_t *kin, const short_keys *key, short_keys *base,
                            short_keys *open) {
  short_keys after = *key, set = {0};
  for (int32_t c = 0; c < count; c++) {
    const pm_class *const own = classes + first + c;
    const short_keys used = (*key >> own->from.shift) & own->from.mask;
    after += ((used & own->to.mask) << own->to.shift) - (used << own->from.shift);
    set |= (used - (uint64_t)own->size) >> 63 << c;
  }
  for (int32_t c = 0; c < count; c++) {
    const pm_class *const own = classes + first + c;
    if (own->least <= 0) continue;
    const short_keys held = own->target == first + c ? (*key >> own->from.shift) & own->from.mask
                                                     : (after >> own->to.shift) & own->to.mask;
    const short_keys spare = held - (uint64_t)own->least;
    set &= (((spare >> 63) - 1) | kin[c]) & (((spare + 1) >> 63) - 1);
  }
  *base = after, *open = set;
}

PM_KERNEL int32_t list_short_moves(const pm_class *classes, int32_t first, int32_t count,
                                   const uint64_t *key, int32_t from, int32_t to,
                                   const pm_slice *slice) {
  pm_move *const restrict move = slice->move;
  uint32_t kin[FEW_CLASSES] = {0};
  int32_t size = 0;
  for (int32_t c = 0; c < count; c++)
    for (int32_t d = 0; classes[first + c].least > 0 && d < count; d++)
      kin[c] |= (uint32_t)(classes[first + c].target == classes[first + d].target) << d;
  for (int32_t state = from; state < to; state += STATES) {
    const int32_t states = pm_min(STATES, to - state);
    short_keys own = {0}, open;
    if (states == STATES) own = *(const short_keys *)(key + state);
    else memcpy(&own, key + state, (size_t)states * sizeof *key);
    open_classes(classes, first, count, kin, &own, (short_keys *)(slice->base + state - from),
                 &open);
    for (int32_t k = 0; k < states; k++) {
      uint64_t set = open[k];
      for (int32_t c = first; c < first + count; c++, set >>= 1) {
        move[size].from = state + k, move[size].class_id = c;
        size += (int32_t)(set & 1);
      }
    }
  }
  for (int32_t m = 0; m < size; m++) {
    const pm_class *const own = classes + move[m].class_id;
    move[m].ways = own->size - (int32_t)((key[move[m].from] >> own->from.shift) & own->from.mask);
    slice->key[1 + m] =
        slice->base[move[m].from - from] + ((uint64_t)(own->to.mask & 1) << own->to.shift);
  }
  return size;
}

PM_KERNEL int32_t expand(const pm_program *p, int32_t row, const pm_layer *now, int32_t from,
                         pm_layer *next, const pm_slice *slice, int32_t words) {
  const int32_t to = from + pm_min(slice->parents, now->count - from);
  pm_move *const move = slice->move;
  uint64_t *const keys = slice->key + words;
  const int32_t first = p->first_class[row], count = p->first_class[row + 1] - first;
  const bool brief = words == 1 && count <= FEW_CLASSES && to - from >= STATES;
  pm_layer layer = *next;
  int32_t size = brief ? list_short_moves(p->classes, first, count, now->key, from, to, slice) : 0;
  for (int32_t state = from; !brief && state < to; state++)
    size = list_moves(p->classes, first, first + count, state, now->key + (int64_t)state * words,
                      words, slice->key, move, keys, size);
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
