/* Matrices so small that finding their structure would take longer than their permanent. */
#ifndef PM_SMALL_H
#define PM_SMALL_H

#include "dense/square.h"

enum { PM_SMALL_MAX = 18, PM_SMALL_CELLS = PM_SMALL_MAX * PM_SMALL_MAX };

/* `entry` is [line][place][part], with no more lines than places and at most PM_SMALL_CELLS cells;
 * it is used up. Returns whether `value` has the permanent's parts, to the same accuracy as any
 * other method's and within the range of a double. */
bool pm_small_permanent(pm_context *ctx, double *entry, int32_t lines, int32_t places,
                        int32_t parts, double *value);

#endif
