/* Exact draws and edge probabilities from the trellis of a frontier sweep, which is the layered
 * graph of all its states and moves. The draws are by the recursive method (Wilf, Advances in
 * Mathematics 1977), also known as backward filtering and forward sampling.
 *
 * A backward pass finds the total weight of each state's completions. A row then takes a free
 * column with a chance equal to its entry times the total of the next state, over the total of the
 * present one. Along a path the totals cancel, which leaves the matching's weight over the
 * permanent. States do not say which columns of a class are used, so edge probabilities follow each
 * column on its own: a forward pass carries the chance of being in each state with that column
 * still free.
 *
 * The trellis takes one sweep, and memory for every move. A draw then takes O(edges). The
 * probabilities take a pass over each row's moves for each column of the frontier there. */
#ifndef PM_TRELLIS_H
#define PM_TRELLIS_H

#include "base/sampler.h"
#include "exact/program.h"

enum { PM_TRELLIS_BYTES = 36 }; /* for each move, with its share of the states */

pm_status pm_trellis_sampler(pm_context *ctx, const pm_program *p, pm_sampler *out);
/* The probability of each edge of `block`, the sparse graph that the program came from. */
pm_status pm_trellis_edges(pm_context *ctx, const pm_program *p, const pm_graph *block,
                           double *probability);

#endif
