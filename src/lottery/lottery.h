/* Draws of a set of pairs in which each pair has a given chance, while the number of pairs at each
 * row, at each column and in all is the total of their chances, rounded up or down.
 *
 * The chances are bordered by a slack column and a slack row, whose entries raise each total to the
 * next whole number. lottery/rounding.h keeps these whole sums, and a slack entry ends as 0 or 1,
 * so a total is rounded up or down. The entry in the corner does the same for the total of all.
 *
 * A total within a tolerance of a whole number counts as whole. Its slack entry is then within the
 * tolerance of 0 or of 1, and a draw that rounds the entry to the other value is made again. So no
 * error can pile up along a chain of pairs. The chance of a second try is at most the sum of these
 * totals' distances from whole numbers, and no pair's chance moves by more than about that sum. A
 * try takes linear time in the pairs, rows and columns. */
#ifndef PM_LOTTERY_H
#define PM_LOTTERY_H

#include "lottery/rounding.h"

/* No pair is repeated. A chance just outside 0 to 1 is taken as the nearer of the two. */
typedef struct {
  int32_t rows, columns, pairs;
  const int32_t *row, *column; /* of each pair, from 0 */
  const double *chance;
  double tolerance; /* for a total to count as whole */
} pm_chances;

typedef struct {
  int32_t pairs;
  int32_t most_pairs; /* in a draw, which has that many or one fewer */
  pm_shares shares;
  int32_t *edge;               /* of each pair: its edge, or a negative mark if it needs none */
  int32_t *bound, bound_count; /* the slack edges of totals that count as whole */
} pm_lottery;

pm_status pm_new_lottery(pm_context *ctx, const pm_chances *c, pm_lottery *out);

/* Gives each draw `most_pairs` entries of `out`: its pairs in rising order, numbered from 1, and
 * then 0 if it has one fewer. */
pm_status pm_draw_lottery(pm_context *ctx, const pm_lottery *l, uint64_t key, int32_t draws,
                          int32_t *out);

#endif
