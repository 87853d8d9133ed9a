/* A graph as independent blocks, without the edges that no perfect matching uses. Counts multiply
 * over the blocks, and each block keeps the numbers that map its results back to the graph. */
#ifndef PM_BLOCKS_H
#define PM_BLOCKS_H

#include "graph/flow.h"
#include "graph/matching.h"
#include "graph/structure.h"

typedef struct {
  pm_wide base;
  int32_t exponent;
} pm_power;

/* What all assignments of a graph have in common. */
typedef struct {
  pm_flow flow;     /* one of them */
  bool *varies;     /* of each edge: whether some have it and some do not */
  int32_t *open;    /* of each vertex: the places that no fixed edge fills */
  int32_t fixed;    /* edges */
  pm_power *factor; /* of every weight, and in no block */
  int32_t factors;
  int32_t *filling; /* of a table's fixed pairs, in place of `flow` and `varies` */
} pm_common;

/* Adds weight^times to the factors, which must have room for it. */
static inline void pm_settle_weight(pm_common *s, pm_wide weight, int32_t times) {
  if (times > 0 && !(weight.mantissa == 1 && weight.scale == 0))
    s->factor[s->factors++] = (pm_power){weight, times};
}

/* The least load that a vertex still has to reach once its fixed edges are counted. */
static inline int32_t pm_open_least(const pm_assignment *a, const pm_common *s, int32_t v) {
  return pm_max(0, s->open[v] - pm_most_empty(a, v));
}

/* Sets `least` in a block whose `own_vertex`, `takes` and `alone` are known. */
pm_status pm_cut_least(pm_context *ctx, const pm_assignment *whole, const pm_common *s,
                       pm_assignment *block);

/* Why no assignment was found under a rule on loops (loop/rules.h). */
typedef enum {
  PM_NO_OBSTACLE,
  PM_INCLUDED_LOOP,  /* the included pairs break the rule */
  PM_TOO_FEW_OTHERS, /* some people need more partners and takers than they can reach */
  PM_CUT_OFF,        /* some people may take only each other */
  PM_SEARCHED_ALL,   /* a full search has shown that there is none */
  PM_SEARCH_GAVE_UP  /* there may be one */
} pm_obstacle;

typedef struct {
  pm_graph graph;
  const int32_t *label; /* the user's number of each column of `graph`, or NULL if the same */
  pm_matching matching; /* not filled for a graph that is plainly one block, such as a band */
  int32_t block_count;  /* blocks of two rows or more; a band is always one block */
  pm_block *block;
  int32_t fixed_count; /* rows that have the same column in every perfect matching */
  int32_t *fixed;
  pm_common settled; /* in place of those, for an assignment graph or a pool */
  pm_obstacle obstacle;
} pm_blocks;

/* Makes the whole graph one block again, unless all its rows are fixed. It is `contiguous` if each
 * of its blocks was. */
void pm_join_blocks(pm_blocks *blocks);

/* The weight of the edge that the k-th fixed row takes. */
double pm_fixed_weight(const pm_blocks *blocks, int32_t k);
pm_wide pm_settled_weight(const pm_blocks *blocks);

#endif
