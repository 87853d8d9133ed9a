/* The states of an assignment graph whose ties are many, as in a table with given margins.
 *
 * The vertices of one side take turns, and those of the other are slots. Slots that the turns to
 * come cannot tell apart form a class, and a state lists the places that each has left, in falling
 * order within its class. With one class this is the recursion of Miller and Harrison (2013). */
#ifndef PM_MARGINS_H
#define PM_MARGINS_H

#include "graph/assignment.h"

typedef uint16_t pm_places;

/* Slots of one class with as many places left. A turn takes the last `taken` of them. */
typedef struct {
  int32_t from, size;
  int32_t least, most, taken;
  bool spills; /* there are too few turns to come, so one that is not taken leaves a place empty */
} pm_slot_run;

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

/* Sets *out, or NULL if listing the states would take more than `limit` work. */
pm_status pm_find_margins(pm_context *ctx, const pm_assignment *a, double limit,
                          const pm_margins **out);

static inline int64_t pm_cell_at(const pm_margins *m, int32_t slot, int32_t turn) {
  return (int64_t)slot * (m->turns + 1) + turn;
}

/* Whether the slot differs from the one before it, at the start. */
static inline bool pm_starts_kind(const pm_margins *m, int32_t slot) {
  return m->split[slot] >= 0 || m->layer->key[slot] != m->layer->key[slot - 1];
}

/* Returns the number of runs, which each take their least as yet. */
int32_t pm_list_runs(const pm_margins *m, int32_t turn, const pm_places *key, pm_slot_run *run);
/* Sets what the runs take, and returns the sum. */
int32_t pm_read_choice(uint64_t code, pm_slot_run *run, int32_t runs);
/* Changes `key` to the next state. `tag`, if not NULL, is rearranged with it. */
void pm_make_choice(const pm_margins *m, int32_t turn, const pm_slot_run *run, int32_t runs,
                    pm_places *key, int32_t *tag);

#endif
