#include "best/partition.h"

#include <string.h>

#include "best/cycles.h"

/* What a cycle does: it follows an arc, or else moves the potential of the vertex -1 - `at`. */
typedef struct {
  int32_t at;
  double change;
} edit;

typedef struct {
  int32_t parent;     /* -1 for the branch of all assignments */
  int32_t frozen;     /* an arc of the edge that it freezes */
  int32_t assignment; /* its best, as a number in the list */
  int32_t split;      /* an arc of its cheapest cycle */
  int64_t edits_end;  /* its edits follow those of the branch before it in the array */
  double loss;        /* of its best */
} branch;

typedef struct {
  pm_changes graph;
  pm_cycles cycles;
  pm_ranked *list;
  branch *branch;
  int32_t branches, room;
  edit *edit;
  int64_t edits, edit_room;
  pm_keyed *heap; /* of the branches that have a second best, with its loss */
  int32_t waiting;
  int32_t *edges; /* of one cycle */
} ranker;

/* Of two with equal losses the older comes first, which keeps the tree of branches shallow. */
static bool precedes(pm_keyed x, pm_keyed y) {
  return x.key < y.key || (x.key == y.key && x.item < y.item);
}

static void rise(const ranker *r, int32_t at, pm_keyed own) {
  for (; at > 0 && precedes(own, r->heap[(at - 1) / 2]); at = (at - 1) / 2)
    r->heap[at] = r->heap[(at - 1) / 2];
  r->heap[at] = own;
}

static pm_keyed take_first(ranker *r) {
  const pm_keyed first = r->heap[0], last = r->heap[--r->waiting];
  int32_t at = 0;
  while (at < r->waiting / 2) {
    int32_t child = 2 * at + 1;
    child += child + 1 < r->waiting && precedes(r->heap[child + 1], r->heap[child]);
    r->heap[at] = r->heap[child];
    at = child;
  }
  rise(r, at, last);
  return first;
}

/* Adds the branch that the arcs now describe, unless it has no second best within the limit. */
static pm_status add_branch(pm_context *ctx, ranker *r, branch own) {
  if (!pm_find_cheapest_cycle(ctx, &r->cycles, r->graph.limit - own.loss)) {
    r->edits = r->branches == 0 ? 0 : r->branch[r->branches - 1].edits_end;
    return PM_OK;
  }
  if (r->branches == r->room) {
    if (r->room > INT32_MAX / 4) return PM_TOO_LARGE;
    r->room = 2 * r->room + 512;
    PM_RESIZE(ctx, r->branch, r->room);
    PM_RESIZE(ctx, r->heap, r->room);
  }
  own.split = r->cycles.last, own.edits_end = r->edits;
  r->branch[r->branches] = own;
  rise(r, r->waiting++, (pm_keyed){own.loss + r->cycles.cost, r->branches++});
  return PM_OK;
}

static void apply(const ranker *r, edit own) {
  if (own.at < 0) r->cycles.potential[-1 - own.at] += own.change;
  else r->cycles.room[own.at]--, r->cycles.room[r->graph.twin[own.at]]++;
}

static void freeze(const ranker *r, int32_t arc) {
  r->cycles.room[arc] = r->cycles.room[r->graph.twin[arc]] = 0;
}

/* Edits add up in any order, so they are applied on the way up the tree. */
static void enter_branch(pm_context *ctx, const ranker *r, int32_t number) {
  memcpy(r->cycles.room, r->graph.room, (size_t)r->graph.arcs * sizeof *r->graph.room);
  memset(r->cycles.potential, 0, (size_t)r->graph.vertices * sizeof *r->cycles.potential);
  for (int32_t b = number; b > 0; b = r->branch[b].parent) {
    const int64_t from = r->branch[b - 1].edits_end, to = r->branch[b].edits_end;
    for (int64_t k = from; k < to; k++) apply(r, r->edit[k]);
    pm_tick(ctx, 10 + 2.0 * (double)(to - from));
  }
  for (int32_t b = number; b > 0; b = r->branch[b].parent) freeze(r, r->branch[b].frozen);
}

/* Follows the cheapest cycle through a frozen arc, and moves the potentials so that no arc with
 * room costs less than 0. Lists the cycle's `count` edges. */
static pm_status follow_cycle(pm_context *ctx, ranker *r, int32_t frozen, int32_t *count) {
  const pm_changes *const g = &r->graph;
  const pm_frontier *const f = &r->cycles.frontier;
  pm_find_way_back(ctx, &r->cycles, frozen);
  const int64_t first = r->edits, most = first + 2 * (int64_t)f->count;
  if (most > r->edit_room) PM_RESIZE(ctx, r->edit, r->edit_room = 2 * most + 1024);
  for (const int32_t *v = f->reached; v < f->reached + f->count; v++)
    if (f->length[*v] < r->cycles.cost)
      r->edit[r->edits++] = (edit){-1 - *v, f->length[*v] - r->cycles.cost};
  *count = pm_add_changed_edges(g, frozen, r->edges, 0);
  for (int32_t arc = r->cycles.last;; arc = f->via[g->arc[arc].tail]) {
    r->edit[r->edits++] = (edit){arc, 0};
    *count = pm_add_changed_edges(g, arc, r->edges, *count);
    if (g->arc[arc].tail == g->arc[frozen].head) break;
  }
  for (int64_t k = first; k < r->edits; k++) apply(r, r->edit[k]);
  return PM_OK;
}

static pm_status split_first_branch(pm_context *ctx, ranker *r, int32_t wanted) {
  const pm_keyed first = take_first(r);
  const branch parent = r->branch[first.item];
  branch own = {first.item, parent.split, parent.assignment, .loss = parent.loss};
  int32_t count = 0;
  enter_branch(ctx, r, first.item);
  freeze(r, parent.split);
  PM_TRY(add_branch(ctx, r, own));
  PM_TRY(follow_cycle(ctx, r, parent.split, &count));
  PM_TRY(pm_rank_assignment(ctx, r->list, parent.assignment, r->edges, count, first.key,
                            &own.assignment));
  own.loss = first.key;
  ctx->progress = (double)r->list->count / wanted;
  return r->list->count < wanted ? add_branch(ctx, r, own) : PM_OK;
}

pm_status pm_rank_by_partition(pm_context *ctx, const pm_changes *g, int32_t wanted,
                               pm_ranked *list) {
  ranker r = {.graph = *g, .list = list};
  PM_TRY(pm_new_cycles(ctx, g, &r.cycles));
  PM_NEW(ctx, r.edges, g->edges);
  PM_TRY(add_branch(ctx, &r, (branch){.parent = -1}));
  while (r.waiting > 0 && list->count < wanted) PM_TRY(split_first_branch(ctx, &r, wanted));
  return PM_OK;
}
