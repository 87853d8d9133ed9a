/* A small piece of a large block, which shows cheaply how hard the whole is. */
#ifndef PM_PIECE_H
#define PM_PIECE_H

#include "graph/graph.h"

/* The columns nearest to `centre` with their rows in the perfect matching `row_of`, until those
 * have about `edges` edges. The piece is connected, and is of intervals if `g` is. */
pm_status pm_cut_piece(pm_context *ctx, const pm_graph *g, const int32_t *row_of, int32_t centre,
                       double edges, pm_graph *out);

#endif
