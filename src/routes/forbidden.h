/* The search that the routes for nearly full blocks share: rooks, groups and rejection. */
#ifndef PM_FORBIDDEN_H
#define PM_FORBIDDEN_H

#include "routes/route.h"

typedef struct {
  const pm_graph *graph;
  const pm_board *board;
} pm_nearly_full;

/* Sets the clues `forbidden` and `board`, the first time that it is called for a block. */
pm_status pm_find_forbidden(pm_context *ctx, const pm_block *block, pm_clues *clues);

/* Sets *self to a pm_nearly_full, if the block has a board. */
pm_status pm_find_nearly_full(pm_context *ctx, const pm_block *block, pm_clues *clues,
                              const void **self);

#endif
