/* The faces of a connected plane graph, and how deep they lie, by breadth-first search of the dual
 * graph from the longest face. The cost is linear. A dart is an edge seen from one of its ends. */
#ifndef PM_FACES_H
#define PM_FACES_H

#include "base/context.h"

/* Each dart lies on one face, and follow[dart] is the next around it. `across[dart]` lies on the
 * face over its edge. Sets depth[dart] to the fewest edges between its face and the longest face.
 * `order` gets a dart of each face, shallowest first; it needs room for all darts. */
void pm_face_depths(pm_context *ctx, int32_t darts, const int32_t *follow, const int32_t *across,
                    int32_t *depth, int32_t *order, int32_t *faces);

#endif
