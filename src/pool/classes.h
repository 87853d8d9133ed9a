/* Edge probabilities of a pool with bars, from counts of smaller pools.
 *
 * A pair's chance is the total weight without its two people, over the whole total. The chance of
 * staying alone is the weight alone times the total without that person, over the same. People are
 * in one class if their teams have the same size and list no bars; everybody else is a class alone.
 * Such teams can be exchanged, so one count serves each pair of classes. */
#ifndef PM_CLASSES_H
#define PM_CLASSES_H

#include "graph/pool.h"

/* The total weight without the people `v` and `w`, either of whom may be PM_ALONE for nobody. */
typedef pm_status pm_count_without(pm_context *ctx, const void *self, int32_t v, int32_t w,
                                   pm_wide *total);

typedef struct {
  int32_t count;
  int32_t *of_person;
} pm_classes;

pm_status pm_find_classes(pm_context *ctx, const pm_pool *pool, pm_classes *out);

/* The most counts that pm_edges_by_class() asks for. */
static inline double pm_counts_by_class(pm_classes c) {
  return (c.count + 1.0) * (c.count + 2) / 2;
}

/* The chance of each edge of a listed pool, and then that each person is alone. */
pm_status pm_edges_by_class(pm_context *ctx, const pm_pool *pool, pm_classes classes,
                            pm_count_without *count, const void *self, double *chance);

#endif
