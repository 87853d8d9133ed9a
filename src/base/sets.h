/* Disjoint sets (union-find) with path halving. `parent` starts as 0, 1, 2, ... */
#ifndef PM_SETS_H
#define PM_SETS_H

#include <stdbool.h>
#include <stdint.h>

/* The member that stands for the set of `item`. */
static inline int32_t pm_set_of(int32_t *parent, int32_t item) {
  while (parent[item] != item) item = parent[item] = parent[parent[item]];
  return item;
}

/* Returns whether the two items were in different sets. */
static inline bool pm_join_sets(int32_t *parent, int32_t a, int32_t b) {
  a = pm_set_of(parent, a);
  b = pm_set_of(parent, b);
  parent[a > b ? a : b] = a > b ? b : a;
  return a != b;
}

#endif
