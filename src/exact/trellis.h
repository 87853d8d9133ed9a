/* A frontier sweep that keeps its moves. A backward pass turns them into the chances of a Markov
 * chain whose paths are matchings, each in exact proportion to its weight. */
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
