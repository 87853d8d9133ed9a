/* Exact answers under a rule on loops for about 20 people with one partner each, by the table over
 * sets of Held and Karp (Journal of the SIAM 1962). A path of included pairs counts as one person.
 *
 * Each loop is followed from its last person, and the loops are made in the order of those people.
 * So a set S of people who have been visited has its last person t as the start of the open loop.
 * The table holds, for each other member v, the ways to cover S by valid loops and one path from t
 * to v. Those extend the ways for S without v by one pair. Closing the path gives the ways to cover
 * S by loops alone, but a path of one pair may not close if that makes a mutual pair. For one loop,
 * only the sets with the very last person are needed.
 *
 * That takes about n^2 2^n / 4 additions and n 2^n / 2 numbers, and half of each for one loop. The
 * numbers are at most 20!, and so are exact in 64 bits. Draws and edge probabilities go back
 * through the same sums. */
#ifndef PM_LOOP_SUBSETS_H
#define PM_LOOP_SUBSETS_H

#include "base/sampler.h"
#include "loop/rules.h"

/* The sets that the table would have, or 0 if it does not apply. */
double pm_loop_sets(const pm_loops *l);

typedef struct pm_loop_table pm_loop_table;

pm_status pm_fill_loop_table(pm_context *ctx, const pm_loops *l, const pm_loop_table **out);
uint64_t pm_loop_count(const pm_loop_table *t);

/* These need a count above 0. The edges are those of l->listed. */
void pm_draw_loops(const pm_loop_table *t, pm_random *random, int32_t *filling);
pm_status pm_loop_edges(pm_context *ctx, const pm_loop_table *t, double *chance);

#endif
