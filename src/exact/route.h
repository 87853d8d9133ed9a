/* The choice of an exact method for a block, from estimates made before the work starts. */
#ifndef PM_ROUTE_H
#define PM_ROUTE_H

#include "dense/rounded.h"
#include "exact/elimination_order.h"
#include "exact/margins.h"
#include "exact/program.h"
#include "full/board.h"
#include "full/nested.h"
#include "planar/plane.h"
#include "reduce/blocks.h"

#define PM_MOST_WORK 1e12 /* for a block; the dense kernel's limit is on n instead */

typedef enum { PM_FOR_COUNT, PM_FOR_DIGITS, PM_FOR_DRAWS, PM_FOR_EDGES } pm_goal;

typedef enum {
  PM_BY_STAIRCASE,
  PM_BY_BAND,
  PM_BY_SWEEP,
  PM_BY_DENSE,
  PM_BY_PLANE,
  PM_BY_ROOKS,
  PM_BY_GROUPS,
  PM_BY_ELIMINATION,
  PM_BY_MARGINS,
  PM_BY_REJECTION, /* draws, whose count comes by another route */
  PM_BY_ANY
} pm_route;

typedef struct {
  pm_route route;
  bool possible; /* within the route's limits and the memory budget */
  double work, bytes;
  double each; /* the work of a draw, after that */
} pm_cost;

typedef struct {
  pm_goal goal;
  double limit;  /* the most work that the caller would accept */
  double draws;  /* if those are the goal */
  pm_route only; /* for the goal, so that tests can set one route against another */
  bool coded;    /* the weights are those of exact/complex.h */
  bool hurried;  /* no sweep is searched for */
} pm_demand;

/* What was found in a block. Each is NULL if it is not there, or was not looked for. */
typedef struct {
  const pm_block *block;
  pm_demand demand;
  const pm_program *program; /* the best sweep */
  double hopeless_work;      /* of a sweep, if pieces of the block showed that none will do */
  const pm_plane *plane;
  const pm_board *board;
  const pm_nested *nested;
  /* In an assignment graph: */
  const pm_elimination_order *schedule;
  const pm_margins *margins;
  const pm_graph *square; /* for the dense kernel */
} pm_survey;

/* The cheapest possible route; if none is possible, the cheapest. */
pm_cost pm_cheapest(const pm_context *ctx, const pm_survey *survey, pm_goal goal);

/* The work that draws by rejection are charged for their count. */
double pm_count_charge(const pm_context *ctx, const pm_survey *survey);

#endif
