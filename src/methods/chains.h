/* The table of the Markov chains by which the method "worm" draws.
 *
 * A chain is allowed on a block if it has the right law there and can reach every state. Among the
 * chains that are allowed, a block gets the first in the table that is also preferred. To add a
 * chain, fill a pm_chain (chain/chain.h), add a row to methods/chains.c, and give it some problems
 * in test-chain-table.R. */
#ifndef PM_CHAINS_H
#define PM_CHAINS_H

#include "methods/block_plan.h"

typedef struct pm_chain_kind {
  const char *name;
  bool (*allows)(const pm_graph *g);
  /* NULL if the chain is preferred to the later rows wherever it is allowed. */
  bool (*is_preferred)(const pm_graph *g, const pm_settings *settings);
  pm_status (*make)(pm_context *ctx, pm_block_plan *plan, pm_chain *out);
  bool scaled;    /* it follows a scaling that then also guides the check for traps */
  bool gives_way; /* if its pilot finds that runs disagree, the next chain takes its place */
} pm_chain_kind;

/* Sets the block's chain, its kind and its mixing. A block keeps the chain that an earlier sampler
 * chose, unless the settings name another. */
pm_status pm_need_chain(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings);

#endif
