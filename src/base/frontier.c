#include "base/frontier.h"

#include <math.h>

pm_status pm_new_frontier(pm_context *ctx, int32_t vertices, pm_frontier *out) {
  int32_t **const arrays[] = {&out->via, &out->heap, &out->place, &out->reached, &out->tied};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) PM_NEW(ctx, *arrays[k], vertices);
  PM_NEW(ctx, out->length, vertices);
  for (int32_t v = 0; v < vertices; v++) out->place[v] = PM_UNREACHED, out->length[v] = INFINITY;
  out->size = out->count = 0;
  return PM_OK;
}

static void put(pm_frontier *f, int32_t at, int32_t v) { f->place[f->heap[at] = v] = at; }

static void sift_up(pm_frontier *f, int32_t at, int32_t v) {
  for (; at > 0 && f->length[f->heap[(at - 1) / 2]] > f->length[v]; at = (at - 1) / 2)
    put(f, at, f->heap[(at - 1) / 2]);
  put(f, at, v);
}

/* The gap at the top sinks to the bottom, where the heap's last vertex fills it and rises. */
int32_t pm_take_nearest(pm_frontier *f) {
  const int32_t nearest = f->heap[0], last = f->heap[--f->size];
  int32_t at = 0;
  while (at < f->size / 2) {
    int32_t child = 2 * at + 1;
    child += child + 1 < f->size && f->length[f->heap[child + 1]] < f->length[f->heap[child]];
    put(f, at, f->heap[child]);
    at = child;
  }
  if (f->size > 0) sift_up(f, at, last);
  f->place[nearest] = PM_SETTLED;
  return nearest;
}

void pm_reach(pm_frontier *f, int32_t to, double length, int32_t via) {
  if (f->place[to] == PM_SETTLED || (f->place[to] >= 0 && length >= f->length[to])) return;
  if (f->place[to] == PM_UNREACHED) f->place[f->reached[f->count++] = to] = f->size++;
  f->length[to] = length;
  f->via[to] = via;
  sift_up(f, f->place[to], to);
}

void pm_restart_frontier(pm_frontier *f, int32_t root) {
  for (const int32_t *v = f->reached; v < f->reached + f->count; v++)
    f->place[*v] = PM_UNREACHED, f->length[*v] = INFINITY;
  f->count = f->size = f->tied_from = f->tied_to = 0;
  f->now = 0;
  pm_reach(f, root, 0, root);
}
