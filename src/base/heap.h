/* A binary heap that grows as it needs to, with the least key on top. Equal keys go by their items,
 * so the order never depends on that in which they came. */
#ifndef PM_HEAP_H
#define PM_HEAP_H

#include "base/context.h"

typedef struct {
  int64_t key, item;
} pm_heap_entry;

/* It starts as all zeros. */
typedef struct {
  pm_heap_entry *entry;
  int64_t size, room;
} pm_heap;

pm_status pm_push(pm_context *ctx, pm_heap *heap, pm_heap_entry entry);
/* The heap must not be empty. */
pm_heap_entry pm_pop(pm_heap *heap);

#endif
