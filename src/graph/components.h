/* Strong components of the graph on columns in which j leads to every column of the row that
 * holds j. An edge lies in a perfect matching exactly when it stays inside a component. */
#ifndef PM_COMPONENTS_H
#define PM_COMPONENTS_H

#include "graph/graph.h"

/* Fills component[j] and returns the number of components, in linear time. `work` has 4n
 * entries. Columns with gone[j] set are left out; `gone` is NULL or the graph is sparse. */
int32_t pm_components(pm_context *poll, const pm_graph *g, const int32_t *row_of,
                      const uint8_t *gone, int32_t *component, int32_t *work);

/* Whether a few passes show that a sparse graph is one component. They keep a bit for each column
 * in `work`, and so stay in the cache, where a search of a large graph waits on memory. */
bool pm_is_plainly_strong(pm_context *ctx, const pm_graph *g, const int32_t *column_of,
                          uint32_t *work);

#endif
