#include "base/heap.h"

static bool precedes(pm_heap_entry a, pm_heap_entry b) {
  return a.key < b.key || (a.key == b.key && a.item < b.item);
}

pm_status pm_push(pm_context *ctx, pm_heap *heap, pm_heap_entry entry) {
  if (heap->size == heap->room) {
    PM_RESIZE(ctx, heap->entry, 2 * heap->room + 64);
    heap->room = 2 * heap->room + 64;
  }
  int64_t at = heap->size++;
  for (; at > 0 && precedes(entry, heap->entry[(at - 1) / 2]); at = (at - 1) / 2)
    heap->entry[at] = heap->entry[(at - 1) / 2];
  heap->entry[at] = entry;
  return PM_OK;
}

pm_heap_entry pm_pop(pm_heap *heap) {
  const pm_heap_entry top = heap->entry[0], last = heap->entry[--heap->size];
  int64_t at = 0;
  for (int64_t child = 1; child < heap->size; at = child, child = 2 * at + 1) {
    child += child + 1 < heap->size && precedes(heap->entry[child + 1], heap->entry[child]);
    if (!precedes(heap->entry[child], last)) break;
    heap->entry[at] = heap->entry[child];
  }
  heap->entry[at] = last;
  return top;
}
