/* The valid assignments (loop/rules.h) one after another, by backtracking.
 *
 * Each decision takes a pair, and later bars it instead. Taking a pair bars the other pairs of a
 * row or column that is then full, and the pair that the rule then forbids: its reverse, or the one
 * that would close a loop too soon. The next pair is one of the row or column with the fewest pairs
 * to spare, and the search turns back as soon as one has too few (the fail-first rule of Haralick
 * and Elliott, Artificial Intelligence 1980). Every valid assignment is met once. A decision takes
 * a pass over the people. There can be exponentially many dead ends, so a search has a limit on its
 * work. */
#ifndef PM_LOOP_LISTING_H
#define PM_LOOP_LISTING_H

#include "loop/rules.h"

typedef struct pm_listing pm_listing;

typedef enum { PM_LISTED_ONE, PM_LISTED_ALL, PM_LISTING_PAUSED } pm_listing_outcome;

/* The pairs must be listed. */
pm_status pm_start_listing(pm_context *ctx, const pm_loops *loops, pm_listing **out);

/* Goes on to the next valid assignment, unless the context's work first reaches `limit`. */
pm_listing_outcome pm_list_next(pm_context *ctx, pm_listing *s, double limit);

/* The assignment that was just found, as a filling of the block's table. */
void pm_read_listed(const pm_listing *s, int32_t *filling);

/* The first decisions that have never been revised. Each is likely to double the work to come. */
int32_t pm_unrevised_decisions(const pm_listing *s);

#endif
