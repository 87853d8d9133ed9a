/* The pairs of a listed pool that no pairing uses.
 *
 * A search of pool/blossom.h settles all the pairs of one person, so sifting takes up to
 * O(people * pairs). Most searches end early, and a dense pool takes about linear time. On a sparse
 * pool of many thousands, sifting stops at a limit on its work, and keeps the pairs that it has not
 * come to. A bipartite part is not sifted, since graph/flow.h does that in linear time. */
#ifndef PM_SIFT_H
#define PM_SIFT_H

#include "pool/blossom.h"

/* The connected parts of a graph. */
typedef struct {
  int32_t count;
  int32_t *part; /* of each vertex, from 0 */
  bool *side;    /* of each vertex; the edges of a bipartite part join unlike sides */
  bool *odd;     /* of each part: whether it has an odd cycle, and so is not bipartite */
} pm_parts;

/* Of the first `vertices`, by the edges between them that are not `closed`. */
pm_status pm_find_parts(pm_context *ctx, const pm_assignment *g, int32_t vertices,
                        const bool *closed, pm_parts *out);

typedef struct {
  bool found;          /* the pool has a pairing; if not, the rest means nothing */
  bool complete;       /* the limit on work was not reached */
  pm_assignment graph; /* from pm_double_people() */
  pm_matcher matcher;  /* a perfect matching of it, with the unusable edges closed */
} pm_sifted;

/* `out` must not move afterwards. */
pm_status pm_sift_pool(pm_context *ctx, const pm_pool *pool, pm_sifted *out);

#endif
