/* An exact route is a way to solve a block without error. It is one file in this folder, which
 * defines the record below, and one row of routes/table.h. */
#ifndef PM_ROUTE_H
#define PM_ROUTE_H

#include "base/bigint.h"
#include "base/sampler.h"
#include "exact/complex.h"
#include "exact/program.h"
#include "full/board.h"
#include "full/nested.h"
#include "graph/structure.h"
#include "planar/plane.h"

/* The most work for one block. */
#define PM_MOST_WORK 1e12

/* A rounded count, a count with all its digits, draws, or edge probabilities. */
typedef enum { PM_FOR_COUNT, PM_FOR_DIGITS, PM_FOR_DRAWS, PM_FOR_EDGES, PM_GOALS } pm_goal;

typedef struct {
  bool possible; /* the block is within the route's limits on size */
  double work;   /* for draws, that of their tables */
  double bytes;  /* the most that the route holds at once, beyond what `find` keeps */
  double each;   /* the work of one draw */
  bool uncapped; /* the limit on size stands in for PM_MOST_WORK */
} pm_cost;

#define PM_IMPOSSIBLE ((pm_cost){.work = INFINITY, .bytes = INFINITY})

/* What one route has found in a block, and a later route or a method can use. Each pointer is NULL
 * if there is no such thing, or if nothing has looked for it. */
typedef struct {
  bool settled;              /* no later route could do better, so none is tried */
  const pm_plane *plane;     /* a drawing without crossings */
  const pm_program *program; /* the best frontier sweep */
  bool forbidden_known;      /* routes/forbidden.h has set the next two */
  const pm_graph *forbidden; /* the block in the exclusion form */
  const pm_board *board;     /* the connected parts of its forbidden cells */
  const pm_nested *nested;   /* its tables for rejection */
} pm_clues;

/* What is asked of a block. */
typedef struct {
  pm_goal goal;
  double limit; /* the most work that the caller would accept, which sets a search's effort */
  double draws; /* their number, if they are the goal */
  bool coded;   /* the weights stand for complex numbers, as in exact/complex.h */
  bool hurried; /* searches have had their share of the budget, so costly ones are skipped */
  pm_clues *clues;
} pm_demand;

/* `self` is what `find` made. An entry is NULL if the route does not serve that goal. Results leave
 * out the block's row factors. */
typedef struct {
  const char *name;
  /* Leaves *self NULL if the route does not apply, or plainly cannot beat the best so far. */
  pm_status (*find)(pm_context *, const pm_block *, pm_demand, pm_cost to_beat, const void **self);
  pm_cost (*cost)(const void *self, pm_goal);
  /* `error` is relative, comes from rounding, and is 0 on entry. */
  pm_status (*count)(pm_context *, const void *self, pm_wide *count, double *error);
  /* The permanent is count * 2^shift, and `shift` is 0 on entry. */
  pm_status (*digits)(pm_context *, const void *self, mpz_ptr count, int64_t *shift);
  /* One for each edge, row by row. For an assignment graph or a pool, each vertex's expected number
   * of empty places follows. All are 0 on entry. */
  pm_status (*edges)(pm_context *, const void *self, double *probability);
  /* Draws in exact proportion to their weights. Each has the count as its importance weight, unless
   * the route has no `count`: then another route supplies that. */
  pm_status (*sampler)(pm_context *, const void *self, pm_sampler *out);
  /* The count where the weights are codes for complex `values`. */
  pm_status (*coded_count)(pm_context *, const void *self, const double *values, pm_complex *count,
                           double *error);
  uint32_t forms; /* a bit for each pm_form that it takes; 0 if it takes the square ones */
  bool searches;  /* `find` costs more than a pass over the edges, so cheap blocks skip it */
} pm_route;

/* The work of the tables and of the draws that are asked for. */
static inline double pm_all_work(pm_cost cost, pm_demand demand) {
  return cost.work +
         (demand.goal == PM_FOR_DRAWS && demand.draws > 0 ? demand.draws * cost.each : 0);
}

#endif
