/* Blocks whose forbidden cells are separate rectangles, by the recurrence of full/groups.h. */
#include "full/groups.h"

#include "routes/forbidden.h"
#include "routes/table.h"

static const pm_board *board_of(const void *self) { return ((const pm_nearly_full *)self)->board; }

static pm_status find(pm_context *ctx, const pm_block *block, pm_demand demand, pm_cost to_beat,
                      const void **self) {
  (void)to_beat;
  PM_TRY(pm_find_forbidden(ctx, block, demand.clues));
  const pm_board *const board = demand.clues->board;
  if (board == NULL || board->rectangles < board->parts) return PM_OK;
  return pm_find_nearly_full(ctx, block, demand.clues, self);
}

static pm_cost cost(const void *self, pm_goal goal) {
  const pm_groups_cost own = pm_cost_of_groups(board_of(self));
  return (pm_cost){true, goal == PM_FOR_EDGES ? own.edges : own.count, own.bytes, .each = own.draw};
}

static pm_status count(pm_context *ctx, const void *self, pm_wide *out, double *error) {
  (void)error;
  return pm_groups_count(ctx, board_of(self), out);
}

static pm_status edges(pm_context *ctx, const void *self, double *probability) {
  pm_graph sparse;
  PM_TRY(pm_as_sparse(ctx, ((const pm_nearly_full *)self)->graph, &sparse));
  return pm_groups_edges(ctx, board_of(self), &sparse, probability);
}

static pm_status sampler(pm_context *ctx, const void *self, pm_sampler *out) {
  return pm_groups_sampler(ctx, board_of(self), out);
}

const pm_route pm_groups_route = {.name = "groups",
                                  .find = find,
                                  .cost = cost,
                                  .count = count,
                                  .edges = edges,
                                  .sampler = sampler,
                                  .searches = true};
