/* The context of a computation: its memory, its threads and its line to the host.
 *
 * The context owns every allocation, so the host's poll may jump out of the core (as an R
 * interrupt does) and pm_release(ctx, 0) still frees everything. Work is counted in units of
 * about a nanosecond. */
#ifndef PM_CONTEXT_H
#define PM_CONTEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/status.h"

typedef struct pm_allocation pm_allocation;
typedef void (*pm_destructor)(void *memory, size_t bytes);

typedef struct {
  double budget, used, wanted; /* bytes; `wanted` is the total that was last refused */
  double peak;                 /* the most bytes that have been used at once */
  int32_t threads;
  int32_t vector_bits; /* the widest vectors that may be used, where the processor has them */
  void (*poll)(void *host, double progress);
  void *host;
  double progress; /* share of the current job that is done */
  double unpolled; /* work since the last poll */
  double spent;    /* all work but that of pm_run_tasks(), so it is the same on any machine */
  uint64_t serial;
  pm_allocation *newest;
} pm_context;

/* Zeroed memory, or NULL. `count` is a double so that products of sizes cannot overflow. */
void *pm_alloc(pm_context *ctx, double count, size_t size);
/* As realloc: the new part is not zeroed, and on failure the old memory stays valid. */
void *pm_resize(pm_context *ctx, void *memory, double count, size_t size);
void pm_free(pm_context *ctx, void *memory);
void pm_on_free(void *memory, pm_destructor destructor);
/* Checks that `bytes` more could be had, ahead of a library that aborts when they cannot. */
pm_status pm_reserve(pm_context *ctx, double bytes);
/* For a large array not yet touched. Small pages are slow to fill, and to read at random. */
void pm_ask_for_large_pages(void *memory, size_t bytes);
/* pm_release() frees all that was first allocated after pm_mark(). */
uint64_t pm_mark(const pm_context *ctx);
void pm_release(pm_context *ctx, uint64_t mark);

/* What was first allocated between two marks. */
typedef struct {
  uint64_t from, to;
} pm_span;

/* Frees some spans that do not overlap, given from the oldest to the newest. It takes a pass over
 * all that is newer than the first. */
void pm_release_spans(pm_context *ctx, const pm_span *span, int32_t count);

#define PM_NEW(ctx, pointer, count)                                  \
  do {                                                               \
    (pointer) = pm_alloc((ctx), (double)(count), sizeof *(pointer)); \
    if ((pointer) == NULL) return PM_NO_MEMORY;                      \
  } while (0)

#define PM_RESIZE(ctx, pointer, count)                                                     \
  do {                                                                                     \
    void *const resized = pm_resize((ctx), (pointer), (double)(count), sizeof *(pointer)); \
    if (resized == NULL) return PM_NO_MEMORY;                                              \
    (pointer) = resized;                                                                   \
  } while (0)

void pm_poll(pm_context *ctx);

/* Counts work, and polls now and then. Inside a parallel region `ctx` is NULL. */
static inline void pm_tick(pm_context *ctx, double work) {
  if (ctx == NULL) return;
  ctx->spent += work;
  if ((ctx->unpolled += work) > 1e7) pm_poll(ctx);
}

/* Carves arrays out of one block. With a NULL base it only measures the block. */
typedef struct {
  char *base;
  size_t used;
} pm_arena;

static inline void *pm_carve(pm_arena *arena, int64_t count, size_t size) {
  void *const memory = arena->base == NULL ? NULL : arena->base + arena->used;
  arena->used += ((size_t)count * size + 31) & ~(size_t)31;
  return memory;
}

/* An arena that hands out this memory. */
#define PM_ARENA(memory) (&(pm_arena){.base = pm_not_null(memory)})
__attribute__((nonnull)) static inline void *pm_not_null(void *memory) { return memory; }

#endif
