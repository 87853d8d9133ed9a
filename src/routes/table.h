/* The table of exact routes. A row names the record pm_<name>_route in routes/<name>.c.
 *
 * A block is offered to the routes in this order, each of which is told the best cost so far. So
 * routes that are recognised at sight come before those that search. */
#ifndef PM_ROUTE_TABLE_H
#define PM_ROUTE_TABLE_H

#include "routes/route.h"

/* clang-format off */
#define PM_ROUTES(ROW) \
  ROW(pool_teams) \
  ROW(pool_full) \
  ROW(pool_subsets) \
  ROW(elimination) \
  ROW(pool_rejection) \
  ROW(loop_subsets) \
  ROW(loop_listing) \
  ROW(staircase) \
  ROW(dense) \
  ROW(band) \
  ROW(open_windows) \
  ROW(plane) \
  ROW(rooks) \
  ROW(groups) \
  ROW(rejection) \
  ROW(sweep) \
  ROW(margins)
/* clang-format on */

#define PM_DECLARE_ROUTE(name) extern const pm_route pm_##name##_route;
PM_ROUTES(PM_DECLARE_ROUTE)

#define PM_NUMBER_ROUTE(name) PM_ROUTE_NUMBER_##name,
enum { PM_ROUTES(PM_NUMBER_ROUTE) PM_ROUTE_COUNT };

extern const pm_route *const pm_routes[PM_ROUTE_COUNT];

#endif
