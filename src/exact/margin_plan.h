/* The plan of the recursion in exact/margins.h, which defines the terms used here. */
#ifndef PM_MARGIN_PLAN_H
#define PM_MARGIN_PLAN_H

#include "graph/assignment.h"

typedef uint16_t pm_places;

/* A choice is the numbers taken from the runs, as the digits of `code`. */
typedef struct {
  uint64_t code;
  int32_t to;
} pm_margin_move;

typedef struct {
  int32_t states;
  pm_places *key; /* [state][slot] */
  int64_t *first; /* each state's first move, and then their number */
  pm_margin_move *move;
} pm_margin_layer;

typedef struct {
  const pm_assignment *graph;
  int32_t turns, slots;
  int32_t *turn_vertex, *slot_vertex;
  pm_wide *cell;  /* [slot][turn]: the weight, or 0; and after the last turn, the slot's `alone` */
  int32_t *later; /* the same shape: the slot's edges after that turn */
  int32_t *split; /* the last turn that tells a slot from the one before it */
  pm_margin_layer *layer; /* before each turn, and after the last */
  double moves, states;
} pm_margins;

static inline int64_t pm_cell_at(const pm_margins *m, int32_t slot, int32_t turn) {
  return (int64_t)slot * (m->turns + 1) + turn;
}

#endif
