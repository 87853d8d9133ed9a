/* The reduction of a table under a rule on loops (loop/rules.h): its included pairs are fixed, the
 * rest is one block, and one valid assignment is found.
 *
 * A flow first meets the places without the rule. Then come the plain reasons why no assignment can
 * be valid, and last the searches, the cheapest first: loop/listing.h, loop/repair.h and, for about
 * 20 people, loop/subsets.h. The first and the last can prove that there is none. All have limits
 * on their work, which add up to a few seconds, so the question may be left open. */
#ifndef PM_LOOP_BLOCK_H
#define PM_LOOP_BLOCK_H

#include "reduce/blocks.h"

/* Without a valid assignment, out->obstacle says why, and out->matching.crowded is not empty. It
 * has the people whom the obstacle is about, if it is about any. */
pm_status pm_split_loops(pm_context *ctx, pm_blocks *out);

#endif
