#include "routes/table.h"

#define ROUTE(name) &pm_##name##_route,

const pm_route *const pm_routes[PM_ROUTE_COUNT] = {PM_ROUTES(ROUTE)};
