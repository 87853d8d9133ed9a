#include "base/context.h"

#include <stdlib.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

struct pm_allocation {
  pm_allocation *older, *newer;
  pm_destructor destructor;
  uint64_t serial;
  size_t bytes;
};

enum { HEADER = 48 }; /* room for pm_allocation that keeps malloc's alignment */

static pm_allocation *header_of(void *memory) {
  return (pm_allocation *)(void *)((char *)memory - HEADER);
}

static bool affordable(pm_context *ctx, double bytes) {
  ctx->wanted = ctx->used + bytes;
  return ctx->wanted <= ctx->budget && ctx->wanted < (double)(SIZE_MAX / 2);
}

static void *link_in(pm_context *ctx, pm_allocation *entry) {
  if (ctx->used > ctx->peak) ctx->peak = ctx->used;
  if (entry->older != NULL) entry->older->newer = entry;
  if (entry->newer != NULL) entry->newer->older = entry;
  else ctx->newest = entry;
  return (char *)entry + HEADER;
}

void pm_ask_for_large_pages(void *memory, size_t bytes) {
#ifdef MADV_HUGEPAGE
  const size_t page = 4096, skip = -(uintptr_t)memory % page;
  if (bytes > 512 * page)
    (void)madvise((char *)memory + skip, (bytes - skip) / page * page, MADV_HUGEPAGE);
#endif
  (void)memory, (void)bytes;
}

void *pm_alloc(pm_context *ctx, double count, size_t size) {
  const double bytes = count * (double)size;
  if (!affordable(ctx, bytes)) return NULL;
  pm_allocation *const entry = calloc(1, HEADER + (size_t)bytes);
  if (entry == NULL) return NULL;
  pm_ask_for_large_pages(entry, HEADER + (size_t)bytes);
  *entry = (pm_allocation){.older = ctx->newest, .serial = ++ctx->serial, .bytes = (size_t)bytes};
  ctx->used += bytes;
  return link_in(ctx, entry);
}

void *pm_resize(pm_context *ctx, void *memory, double count, size_t size) {
  if (memory == NULL) return pm_alloc(ctx, count, size);
  const double bytes = count * (double)size, growth = bytes - (double)header_of(memory)->bytes;
  if (!affordable(ctx, growth)) return NULL;
  pm_allocation *const entry = realloc(header_of(memory), HEADER + (size_t)bytes);
  if (entry == NULL) return NULL;
  entry->bytes = (size_t)bytes;
  ctx->used += growth;
  return link_in(ctx, entry);
}

void pm_free(pm_context *ctx, void *memory) {
  if (memory == NULL) return;
  pm_allocation *const entry = header_of(memory);
  if (entry->destructor != NULL) entry->destructor(memory, entry->bytes);
  if (entry->older != NULL) entry->older->newer = entry->newer;
  if (entry == ctx->newest) ctx->newest = entry->older;
  else entry->newer->older = entry->older;
  ctx->used -= (double)entry->bytes;
  free(entry);
}

void pm_on_free(void *memory, pm_destructor destructor) {
  header_of(memory)->destructor = destructor;
}

pm_status pm_reserve(pm_context *ctx, double bytes) {
  void *const probe = pm_alloc(ctx, bytes, 1);
  const pm_status status = probe == NULL ? PM_NO_MEMORY : PM_OK;
  pm_free(ctx, probe);
  return status;
}

uint64_t pm_mark(const pm_context *ctx) { return ctx->serial; }

void pm_release(pm_context *ctx, uint64_t mark) {
  for (pm_allocation *entry = ctx->newest; entry != NULL && entry->serial > mark;) {
    pm_allocation *const older = entry->older;
    pm_free(ctx, (char *)entry + HEADER);
    entry = older;
  }
}

void pm_release_spans(pm_context *ctx, const pm_span *span, int32_t count) {
  for (pm_allocation *entry = ctx->newest; entry != NULL && count > 0;) {
    pm_allocation *const older = entry->older;
    while (count > 0 && entry->serial <= span[count - 1].from) count--;
    if (count > 0 && entry->serial <= span[count - 1].to) pm_free(ctx, (char *)entry + HEADER);
    entry = older;
  }
}

void pm_poll(pm_context *ctx) {
  ctx->unpolled = 0;
  if (ctx->poll != NULL) ctx->poll(ctx->host, ctx->progress);
}
