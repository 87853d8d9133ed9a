/* The worm on an assignment graph.
 *
 * A row that has lost an edge takes one that it does not have, in proportion to the scaled weights,
 * and a random place of that column, which frees the place's owner. A closed worm begins by freeing
 * a place, and ends when that is taken; if it meets an empty place it is undone. An open worm
 * begins by filling a row's empty place or emptying a column's, and ends in the opposite way. Where
 * a vertex has m empty places, one more is m + 1 times as likely, so that they count as ties. */
#ifndef PM_CAPACITY_WORM_H
#define PM_CAPACITY_WORM_H

#include "chain/chain.h"
#include "graph/balance.h"

typedef struct pm_capacity_worm pm_capacity_worm;

pm_status pm_make_capacity_worm(pm_context *ctx, const pm_balance *b, const pm_capacity_worm **out);
pm_chain pm_capacity_chain(const pm_capacity_worm *h);

/* For annealing, in which these are added to the vertices' scaled weights alone. Their product is
 * ease^2. A column's is also a rate, and one over 1 would crowd out the worms that add an edge. */
static inline double pm_row_ease(double ease) { return ease > 1 ? ease * ease : ease; }
static inline double pm_column_ease(double ease) { return ease > 1 ? 1 : ease; }
void pm_empty_all_places(pm_walker *w);
void pm_open_worms(pm_walker *w, double ease, pm_context *poll); /* about n steps of them */
/* The log of the factor by which the state's weight changes. */
double pm_change_ease(pm_walker *w, double from, double to);

#endif
