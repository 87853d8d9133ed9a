/* A table (graph/table.h) whose rows and columns are the same people, under a rule on its loops.
 *
 * With `no_mutual`, no two people take each other. With `one_loop`, everybody has one place on each
 * side, and following each person's partner leads through them all. An assignment that obeys its
 * rule is called valid. Under either rule it is NP-hard to decide whether there is one, and the
 * parts of the table are not independent, so the whole table is one block.
 *
 * Where everybody has one place on each side, the included pairs join people into paths. A path
 * acts as one person, who is taken by the column of its first member, and takes by the row of its
 * last. */
#ifndef PM_LOOP_RULES_H
#define PM_LOOP_RULES_H

#include "graph/table.h"

typedef struct pm_loops {
  /* What is left to decide, as from pm_without_included(). Without mutual pairs, the reverse of an
   * included pair is barred too. Its example is valid once the reduction has found one. */
  pm_table table;
  const pm_assignment *listed; /* the same with its pairs, unless they are very many */
  int32_t people;
  bool one_loop;
  /* If everybody has one place on each side, and else NULL: */
  int32_t *open, paths; /* the last row of each path */
  int32_t *first_of;    /* the first column of the path that a row ends */
  int32_t *last_of;     /* the last row of the path that a column begins */
} pm_loops;

/* Sets all but `listed` and the example. */
pm_status pm_make_loops(pm_context *ctx, const pm_table *whole, pm_loops *out);

static inline bool pm_loops_allow(const pm_loops *l, int32_t row, int32_t column) {
  return !pm_is_barred(&l->table, row, l->people + column);
}

/* Whether an assignment of the whole table obeys its rule. Place p has the column
 * matching[p * stride], numbered from 1. `scratch` has room for a number for each place. */
bool pm_is_valid(pm_context *ctx, const pm_table *whole, const int32_t *matching, int64_t stride,
                 int32_t *scratch);

/* The weight of a filling of what is left to decide. `load` is scratch for each vertex. */
pm_wide pm_filling_weight(const pm_loops *l, const int32_t *filling, int32_t *load);

#endif
