/* Nearly full blocks, by inclusion and exclusion over their forbidden cells (full/rooks.h). */
#include "full/rooks.h"

#include "routes/forbidden.h"
#include "routes/table.h"

static const pm_board *board_of(const void *self) { return ((const pm_nearly_full *)self)->board; }

static pm_status find(pm_context *ctx, const pm_block *block, pm_demand demand, pm_cost to_beat,
                      const void **self) {
  (void)to_beat;
  return pm_find_nearly_full(ctx, block, demand.clues, self);
}

static pm_cost cost(const void *self, pm_goal goal) {
  pm_cost out = {.possible = true};
  pm_rooks_cost(board_of(self), goal == PM_FOR_DIGITS, goal == PM_FOR_EDGES, &out.work, &out.bytes);
  return out;
}

static pm_status count(pm_context *ctx, const void *self, pm_wide *out, double *error) {
  (void)error;
  return pm_rooks_count(ctx, board_of(self), out);
}

static pm_status digits(pm_context *ctx, const void *self, mpz_ptr out, int64_t *shift) {
  (void)shift;
  return pm_rooks_whole(ctx, board_of(self), out);
}

static pm_status edges(pm_context *ctx, const void *self, double *probability) {
  pm_graph sparse;
  PM_TRY(pm_as_sparse(ctx, ((const pm_nearly_full *)self)->graph, &sparse));
  return pm_rooks_edges(ctx, board_of(self), &sparse, probability);
}

const pm_route pm_rooks_route = {.name = "rooks",
                                 .find = find,
                                 .cost = cost,
                                 .count = count,
                                 .digits = digits,
                                 .edges = edges,
                                 .searches = true};
