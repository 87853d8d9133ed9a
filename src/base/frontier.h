/* The bookkeeping of Dijkstra's shortest-path search (Numerische Mathematik 1959): the best length
 * so far of a path to each vertex, with a binary heap of the vertices that are not settled yet. */
#ifndef PM_FRONTIER_H
#define PM_FRONTIER_H

#include "base/context.h"

typedef struct {
  double *length;          /* INFINITY until a vertex is reached */
  int32_t *via;            /* the caller's name for the last step of each vertex's path */
  int32_t *heap, size;     /* shortest first */
  int32_t *place;          /* of each vertex in the heap; negative if it is not there */
  int32_t *reached, count; /* the vertices that have a length */
  /* For pm_offer_path() and pm_take_next(): the length of the vertex that was taken last, and a
   * queue of others with that length, which need no place in the heap. */
  double now;
  int32_t *tied, tied_from, tied_to;
} pm_frontier;

enum { PM_UNREACHED = -1, PM_SETTLED = -2 }; /* as a `place` */

pm_status pm_new_frontier(pm_context *ctx, int32_t vertices, pm_frontier *out);

/* Begins a search from `root`, in time that follows the size of the last search. */
void pm_restart_frontier(pm_frontier *f, int32_t root);

/* Offers a path to `to`, which is ignored if that vertex is settled or has one that is no longer.
 */
void pm_reach(pm_frontier *f, int32_t to, double length, int32_t via);

/* Settles the nearest vertex of the heap, which must not be empty, and returns it. */
int32_t pm_take_nearest(pm_frontier *f);

/* As pm_reach(), for a search that uses pm_take_next(). Returns whether the path is shorter. */
static inline bool pm_offer_path(pm_frontier *f, int32_t to, double length, int32_t via) {
  if (length >= f->length[to]) return false;
  if (length > f->now || f->place[to] != PM_UNREACHED) {
    pm_reach(f, to, length, via);
    return true;
  }
  f->tied[f->tied_to++] = f->reached[f->count++] = to;
  f->place[to] = PM_SETTLED, f->length[to] = length, f->via[to] = via;
  return true;
}

/* Settles and returns the nearest vertex, or returns -1 if none is nearer than `limit`. */
static inline int32_t pm_take_next(pm_frontier *f, double limit) {
  if (f->tied_from < f->tied_to) return f->now < limit ? f->tied[f->tied_from++] : -1;
  if (f->size == 0 || f->length[f->heap[0]] >= limit) return -1;
  f->now = f->length[f->heap[0]];
  return pm_take_nearest(f);
}

#endif
