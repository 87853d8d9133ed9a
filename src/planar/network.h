/* A plane bipartite graph as a six-vertex model: a network of crossings whose states are the
 * graph's perfect matchings. The encoding is our own, and vignette("derivations") proves it.
 *
 * Two perfect matchings make cycles, the wires, that visit every vertex. Each other edge pulls the
 * wires at its two ends together into a crossing with four ports. A stretch is the piece of wire
 * between two ports. Give each stretch an arrow, from row to column along an edge that is used and
 * the other way along one that is not. Then two arrows enter each crossing and two leave, in one of
 * six states. One state belongs to no matching, and has the weight 0. With w the states' weights,
 *
 *   w[4] w[5] = w[0] w[2] + w[1] w[3],
 *
 * which is the free-fermion condition (Fan and Wu, Physical Review B 1970). The moves need this
 * condition, and keep it. Building the network costs two maximum matchings and linear time. */
#ifndef PM_NETWORK_H
#define PM_NETWORK_H

#include "planar/embedding.h"

/* Crossing c has the ports 4c, ..., 4c + 3 in order around it. In state k < 4, arrows enter by its
 * ports k and k + 1; in state 4 by 0 and 2; and in state 5 by 1 and 3. */
enum { PM_STATES = 6 };

/* A weight that multiplies some states of a crossing. */
typedef struct {
  int32_t crossing;
  uint32_t states; /* a bit for each */
} pm_factor;

typedef struct {
  const pm_graph *graph;
  int32_t crossings, factors;
  /* First the graph's edges, each with the states that use it; then factors of weight 0. */
  pm_factor *factor;
  int32_t *mate;  /* of each port: that at the other end of its stretch */
  int32_t *depth; /* of the face between each port and the next; the deepest crossings come first */
} pm_network;

static inline int32_t pm_turn_port(int32_t port, int32_t by) {
  return (port & ~3) | ((port + by) & 3);
}

/* The place among all weights of a state, as seen with `port` as its crossing's first. */
static inline int64_t pm_state_at(int32_t port, int32_t state) {
  return (int64_t)(port >> 2) * PM_STATES +
         (state < 4 ? (state + port) & 3 : 4 + ((state + port) & 1));
}

/* The states in which an arrow enters by this port. */
static inline uint32_t pm_entering(int32_t port) {
  return 1U << (port & 3) | 1U << ((port + 3) & 3) | 16U << (port & 1);
}

/* The graph is a sparse block with more than 2n edges. */
pm_status pm_make_network(pm_context *ctx, const pm_graph *g, const pm_embedding *embedding,
                          pm_network *out);

#endif
