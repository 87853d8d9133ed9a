/* Pools that are made from another: a part of it, and its double. */
#ifndef PM_POOL_CUT_H
#define PM_POOL_CUT_H

#include "graph/pool.h"

/* Some people of a pool, in rising order. */
typedef struct {
  const int32_t *person;
  int32_t count;
  int32_t *number; /* scratch with an entry for each person of the pool, all 0; it is left so */
} pm_selection;

/* The pool of those people. Of a listed pool it keeps only the edges that are not `closed`, which
 * may be NULL. With `ghost` it adds one. */
pm_status pm_cut_pool(pm_context *ctx, const pm_pool *pool, pm_selection chosen, const bool *closed,
                      bool ghost, pm_pool *out);

/* What is left to decide of the user's pool. */
typedef struct {
  pm_pool pool;    /* the people who are in no included pair */
  int32_t *person; /* their numbers in the user's pool; a ghost has the number after the last */
} pm_rest;

/* With `ghost`, the rest gets one if somebody must sit out. */
pm_status pm_find_rest(pm_context *ctx, const pm_pool *whole, bool ghost, pm_rest *out);

/* Sets each of the user's people's partner: by the included pairs, and then by a pairing of the
 * rest, which may be NULL. The others get PM_ALONE. */
void pm_join_rest(const pm_pool *whole, const pm_rest *rest, const int32_t *own, int32_t *partner);

/* A graph whose perfect matchings stand for the pairings of these people. Without optional people
 * it is their own graph. Otherwise it is their double: two copies of the graph, in which each
 * optional person has a link to their own copy. A perfect matching of the double is a pairing in
 * each copy, with the same people alone in both, and every pairing is the first half of one.
 * Vertices and edges keep their numbers in the first copy; the second follows, and then the links.
 */
pm_status pm_double_people(pm_context *ctx, const pm_assignment *people, pm_assignment *out);

#endif
