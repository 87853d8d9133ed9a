/* The choice of an exact method for a block, from estimates made before the work starts. */
#ifndef PM_ROUTE_H
#define PM_ROUTE_H

#include "exact/program.h"
#include "graph/blocks.h"

typedef enum { PM_FOR_COUNT, PM_FOR_DIGITS, PM_FOR_DRAWS, PM_FOR_EDGES } pm_goal;
typedef enum { PM_BY_STAIRCASE, PM_BY_BAND, PM_BY_SWEEP, PM_BY_DENSE } pm_route;

typedef struct {
  pm_route route;
  double work, bytes;
  bool possible; /* within the route's limits and the memory budget */
} pm_cost;

typedef struct {
  const pm_block *block;
  const pm_program *program; /* the best sweep found, or NULL if none was looked for */
} pm_survey;

/* Looks for a sweep, unless another route is plainly as good. `limit` is the most work that the
 * caller would accept: no time is spent on improving sweeps that are far past it. */
pm_status pm_survey_block(pm_context *ctx, const pm_block *block, pm_goal goal, double limit,
                          pm_survey *out);

/* The cheapest possible route; if none is possible, the cheapest. */
pm_cost pm_cheapest(const pm_context *ctx, const pm_survey *survey, pm_goal goal);

/* The best sweep of a connected graph that a search of about `effort` work finds. */
pm_status pm_find_program(pm_context *ctx, const pm_graph *g, double effort, double limit,
                          pm_program *out);

#endif
