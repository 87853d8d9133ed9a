/* The capacity worm: a worm (chain/worm.h) for any assignment graph, whose rows and columns may
 * have several places. The method is ours, and vignette("derivations") has the proof.
 *
 * A row that has lost an edge takes one that it does not have, in proportion to the scaled
 * weights, and a random place of that column, which frees the place's owner. A closed worm
 * begins by freeing a place, and ends when that is taken; if it meets an empty place it is
 * undone. An open worm begins by filling a row's empty place or emptying a column's, and ends in
 * one of the opposite ways. A vertex with m empty places gains one more at m + 1 times its
 * weight `alone`, because any of the m + 1 could be filled by the reverse worm. At its least load
 * it gains none. Every path and its reverse are then in detailed balance.
 *
 * A step takes constant time, by an alias table for each row, unless the row's own edges hold
 * most of its weight. It then costs the row's degree. */
#ifndef PM_CAPACITY_WORM_H
#define PM_CAPACITY_WORM_H

#include "chain/capacity_tables.h"
#include "chain/chain.h"

pm_chain pm_capacity_chain(const pm_capacity_worm *h);

/* The rest is for annealing (chain/assignment_anneal.h). A fugacity is a weight that is added to
 * the scaled weight `alone` of every vertex, so that any place may be empty; below a least load, an
 * empty place weighs only the fugacity. The rows' fugacity times the columns' is fugacity^2. A
 * column's is also the rate at which worms empty its places, and a rate over 1 would crowd out the
 * worms that add an edge. */
static inline double pm_row_fugacity(double fugacity) {
  return fugacity > 1 ? fugacity * fugacity : fugacity;
}
static inline double pm_column_fugacity(double fugacity) { return fugacity > 1 ? 1 : fugacity; }
void pm_empty_all_places(pm_walker *w);
void pm_open_worms(pm_walker *w, double fugacity, pm_context *poll); /* about n steps */
/* The log of the factor by which the state's weight changes. */
double pm_change_fugacity(pm_walker *w, double from, double to);

#endif
