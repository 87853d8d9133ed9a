/* The plan of the recursion in exact/margins.h, which defines the terms used here. */
#ifndef PM_MARGIN_PLAN_H
#define PM_MARGIN_PLAN_H

#include "graph/assignment.h"

typedef uint16_t pm_places;

/* A choice is the numbers taken from the bins, as the digits of `code`. */
typedef struct {
  uint64_t code;
  int32_t to;
} pm_margin_move;

typedef struct {
  int32_t states;
  pm_places *key; /* [state][receiver]: the places left */
  int64_t *first; /* each state's first move, and then their number */
  pm_margin_move *move;
} pm_margin_layer;

typedef struct {
  const pm_assignment *graph;
  int32_t turns, receivers;
  int32_t *chooser_vertex, *receiver_vertex; /* of each turn, and of each receiver */
  /* [receiver][turn]: the edge's weight, or 0; and after the last turn, the receiver's `alone`. */
  pm_wide *cell;
  int32_t *later;         /* the same shape: the receiver's edges after that turn */
  int32_t *split;         /* the last turn that tells a receiver from the one before it */
  pm_margin_layer *layer; /* before each turn, and after the last */
  double moves, states;
} pm_margins;

static inline int64_t pm_cell_at(const pm_margins *m, int32_t receiver, int32_t turn) {
  return (int64_t)receiver * (m->turns + 1) + turn;
}

#endif
