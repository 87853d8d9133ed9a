/* Sequential importance sampling of perfect matchings (Diaconis and Kolesnik, Advances in Applied
 * Mathematics 2021, analyse the uniform rule).
 *
 * Each row in turn takes one of the columns that still leave a perfect matching, as found by
 * graph/completion.h, so no draw meets a dead end. A draw's weight is the product of its entries
 * over the product of the chances of its choices. Every matching has a positive chance, so the mean
 * weight is unbiased for the permanent under any of the rules below.
 *
 * A draw costs a pass over the edges and a completion check for each row, which is at worst a
 * search of the graph for each of the row's edges. Choosing the next row by its number of choices
 * adds O(n * edges). */
#ifndef PM_SEQUENTIAL_H
#define PM_SEQUENTIAL_H

#include "base/sampler.h"
#include "graph/scaling.h"
#include "reduce/blocks.h"

typedef enum {
  PM_EVEN,       /* all choices alike */
  PM_BY_TABLE,   /* in proportion to B[i, j] */
  PM_LOOK_AHEAD, /* to B[i, j] over the sum of column j in the rows still to come */
  PM_BY_HOST     /* as `ask` says */
} pm_rule;

typedef enum { PM_FIXED_ORDER, PM_RANDOM_ORDER, PM_MOST_CHOICES, PM_FEWEST_CHOICES } pm_order_rule;

/* Gives positive weights to the columns. Rows and columns have the user's numbers, from 0. */
typedef struct {
  void (*ask)(void *host, int32_t row, const int32_t *columns, int32_t count, double *weight);
  void *host;
} pm_oracle;

typedef struct {
  pm_rule rule;
  const pm_scaling *table; /* B */
  pm_oracle oracle;
  pm_order_rule order_rule;
  const int32_t *order; /* for a fixed order; NULL is top-down */
} pm_proposal;

pm_status pm_sequential(pm_context *ctx, const pm_block *block, const pm_proposal *proposal,
                        pm_sampler *out);

/* The block's share of a matrix of the user's, as a table B. */
pm_status pm_cut_table(pm_context *ctx, const pm_block *block, const pm_graph *matrix,
                       pm_scaling *out);

#endif
