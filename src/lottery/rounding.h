/* Dependent rounding of a bipartite graph whose edges have shares from 0 to 1, and in which the
 * shares at every vertex add up to a whole number. Each share ends as 0 or 1, with its mean
 * unchanged, and every vertex keeps its sum.
 *
 * An edge is open while its share is neither 0 nor 1. A vertex with an open edge has at least two,
 * so the open edges hold a cycle, and its length is even. A step raises every other edge of a cycle
 * and lowers the rest by one amount, or does the reverse, with the odds that keep each mean. Shares
 * are integers, in units of 2^-52, so the sums are kept exactly.
 *
 * Steps are first taken as by Gandhi, Khuller, Parthasarathy and Srinivasan (JACM 2006): a walk
 * along open edges finds a cycle, and the amount is the most that fits, which closes an edge. That
 * costs a cycle's length for each edge, and is quick on small, dense and narrow graphs. Where the
 * cycles prove long, the rest is rounded a binary digit at a time, from the lowest (Doerr, STACS
 * 2006). An even number of the edges at each vertex have that digit set, so these edges fall into
 * disjoint cycles, and a step by the digit's value on each cycle clears it everywhere. The whole
 * rounding therefore takes time in proportion to the edges, whatever the graph. */
#ifndef PM_ROUNDING_H
#define PM_ROUNDING_H

#include "base/context.h"
#include "base/random.h"

enum { PM_SHARE_DIGITS = 52 };
#define PM_WHOLE_SHARE (INT64_C(1) << PM_SHARE_DIGITS)

static inline bool pm_is_open_share(int64_t share) { return (share & (PM_WHOLE_SHARE - 1)) != 0; }

typedef struct {
  int32_t edge, to;
} pm_share_arc;

/* The edges are in the order of their rows. Rows and columns are numbered together. */
typedef struct {
  int32_t vertices, edges;
  int32_t *row, *column; /* of each edge */
  int64_t *share;
  /* Set by pm_index_shares(). Vertex v has arc[first[v]], ..., arc[first[v + 1] - 1]. */
  int32_t *first;
  pm_share_arc *arc;
} pm_shares;

pm_status pm_index_shares(pm_context *ctx, pm_shares *s);

/* A vertex in the walk. Of its arcs before `second`, none but `first` is open. */
typedef struct {
  int32_t first, second;
  int32_t position; /* on the path, or -1 */
} pm_share_cursor;

/* The memory for one rounding at a time. */
typedef struct {
  int64_t *share; /* the result: 0 or PM_WHOLE_SHARE for each edge */
  pm_share_cursor *cursor;
  pm_share_arc *path;
  int32_t *odd, *mate, *waiting; /* for the rounding by digits */
} pm_rounding;

pm_status pm_new_rounding(pm_context *ctx, const pm_shares *s, pm_rounding *out);

void pm_round_shares(pm_context *poll, const pm_shares *s, const pm_rounding *r, pm_random *random);

#endif
