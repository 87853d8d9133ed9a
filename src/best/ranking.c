#include "best/ranking.h"

#include "best/partition.h"
#include "best/walks.h"

/* The size of the first graph of changes, and the most by which each is larger than the last. */
static const pm_change_size FIRST_SIZE = {.a_row = 6, .costly = 150, .limit = INFINITY};
static const double GROWTH = 4;
/* A graph is meant to hold this many times the assignments that are wanted, since falling short
 * means starting again. */
static const double MARGIN = 3;
/* Fewer assignments than this say nothing about the losses to come. */
enum { FEW_FOUND = 8 };

/* The loss within which there should be enough assignments, if their number goes on growing
 * exponentially with the loss, as it has since it was a quarter of what it is. */
static double next_limit(const pm_ranked *list, double limit, int32_t wanted) {
  const double span = limit - list->loss[list->count / 4];
  if (list->count < FEW_FOUND || span <= limit / 100) return INFINITY;
  return limit + span * log(MARGIN * wanted / list->count) / log(4);
}

static pm_status rank_by_walks(pm_context *ctx, const pm_changes *g, int32_t wanted,
                               pm_ranked *list) {
  pm_circulations all;
  int32_t *edge, number;
  PM_TRY(pm_walk_circulations(ctx, g, wanted - 1, &all));
  PM_NEW(ctx, edge, g->edges);
  for (int32_t k = 0; k < all.count && list->count < wanted; k++) {
    int32_t count = 0;
    for (int64_t at = all.found[k].from; at < all.found[k].to; at++)
      count = pm_add_changed_edges(g, all.arc[at], edge, count);
    PM_TRY(pm_rank_assignment(ctx, list, 0, edge, count, all.found[k].loss, &number));
  }
  return PM_OK;
}

pm_status pm_rank_assignments(pm_context *ctx, const pm_flow_network *n, int32_t wanted,
                              bool backtrack, pm_ranked *out) {
  pm_change_size size = FIRST_SIZE;
  PM_TRY(pm_new_ranked(ctx, out));
  for (bool complete = false; !complete && out->count < wanted;) {
    const uint64_t mark = pm_mark(ctx);
    pm_changes graph;
    PM_TRY(pm_list_changes(ctx, n, size, &graph));
    const uint64_t graph_mark = pm_mark(ctx);
    if (!backtrack || rank_by_walks(ctx, &graph, wanted, out) != PM_OK) {
      pm_release(ctx, graph_mark);
      PM_TRY(pm_rank_by_partition(ctx, &graph, wanted, out));
    }
    complete = graph.limit == INFINITY;
    size = (pm_change_size){GROWTH * size.a_row, GROWTH * size.costly,
                            next_limit(out, graph.limit, wanted)};
    pm_release(ctx, mark);
  }
  return PM_OK;
}
