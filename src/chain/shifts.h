/* A Markov chain on the assignments of a table, in memory that follows its places. Its commonest
 * move is the classical switch of two pairs, and the other moves are our own.
 *
 * A state is a filling (graph/table.h). A shift picks places in different rows, and passes the
 * column of each on to the next. What the first place gets makes four kinds of shift:
 *   a rotation gives it the column of the last place; with two places this is a switch;
 *   a replacement gives it another column, and the column of the last place loses a partner;
 *   a birth gives it a column that has room, and the last place is one that was empty;
 *   a death leaves it empty, and the column of the last place loses a partner.
 * A shift is refused if it makes a pair that is barred or is there already, or takes a vertex below
 * its least load. The same places in the opposite order undo it, and it is accepted by the rule of
 * Metropolis and Hastings. A row with e empty places is written in takes! / e! ways, so a filling
 * has its assignment's weight times e! for each row.
 *
 * Two assignments differ by simple cycles of the residual graph (graph/flow.h), and each such cycle
 * is one shift. A shift of any length has a positive chance, so the chain reaches every assignment,
 * where switches alone may not. Long shifts are rare, but the reduction to blocks has already cut
 * out the small parts that only a long cycle can change.
 *
 * A step looks for a column among a row's places, or in a set of bits if they are many. Runs start
 * from independent draws of estimate/table_lookahead.h, which nearly have the right law. */
#ifndef PM_SHIFTS_H
#define PM_SHIFTS_H

#include "base/sampler.h"
#include "chain/chain.h"
#include "graph/table.h"

/* The chain loads the `column_of` of an origin as a filling. */
pm_status pm_shift_chain(pm_context *ctx, const pm_table *t, const pm_sampler *lookahead,
                         pm_chain *out);

#endif
