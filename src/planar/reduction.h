/* The moves that take a network apart, in the order of Feo and Provan's delta-wye reduction of
 * planar graphs (Operations Research 1993). This module follows only the shape of the network;
 * planar/straight_line.h follows its weights.
 *
 * Each move acts on a face with one, two or three corners, and keeps the total weight for every
 * state of the stretches around it, so any order gives the right total. The depth of a face is the
 * number of stretches between it and the outer face. A star-triangle move is made only if it makes
 * its triangle shallower, and Feo and Provan show that some move is always possible. Every other
 * move removes a crossing. So there are no more star-triangle moves than the faces' depths add up
 * to, which is O(n^2), and of order n^1.5 for a region of a lattice. The deepest face goes first,
 * so that a long tube is used up from its far end, in linear time. */
#ifndef PM_REDUCTION_H
#define PM_REDUCTION_H

#include "planar/network.h"

/* A crossing's ports, from that of its corner on. The first two lead to the crossings before and
 * after it around the face; the others lead away, on the sides of the one after and the one before.
 */
typedef enum { PM_BEFORE, PM_AFTER, PM_RIGHT, PM_LEFT } pm_port;

typedef enum {
  PM_STAR_TRIANGLE, /* new crossing k has the right stretch of old k, and the left one of k + 1 */
  PM_MERGE,         /* two crossings become the first, which keeps its outer ports */
  PM_UNLOOP,        /* the second crossing goes with its loop; its left port leads to the first */
  PM_CLOSE,         /* the last crossing, which has two loops, gives the total */
  PM_MOVE_KINDS
} pm_move_kind;

typedef struct {
  pm_move_kind kind;
  int32_t port[3]; /* the first port of each crossing */
} pm_plane_move;

typedef struct {
  int32_t *mate, *depth;
  int32_t left;            /* crossings; one that is gone has depths of -1 */
  int32_t *living, listed; /* those that were left when this pass began */
  /* A stack for each depth, of the corners whose faces may allow a move: */
  int32_t *stack, *below, deepest;
  bool moved; /* in this pass */
} pm_reduction;

pm_status pm_start_reduction(pm_context *ctx, const pm_network *net, pm_reduction *out);

/* Makes up to `most` moves, and sets their number. The last of all leaves r->left at 0. */
pm_status pm_make_moves(pm_context *ctx, pm_reduction *r, pm_plane_move *move, int32_t most,
                        int32_t *count);

/* All moves, in a new array. */
pm_status pm_all_moves(pm_context *ctx, const pm_network *net, pm_plane_move **move,
                       int64_t *count);

#endif
