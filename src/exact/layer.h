/* One row of a frontier sweep: from the states before it to the states after it. */
#ifndef PM_LAYER_H
#define PM_LAYER_H

#include "exact/program.h"

/* A set of states, merged on the whole key. */
typedef struct {
  uint64_t *key; /* [state][word] */
  int32_t count;
  int32_t *table; /* open addressing: a state's number plus 1, or 0 */
  int32_t bits;   /* the table has 2^bits entries */
} pm_layer;

/* The row takes a column of a class, in which `ways` are free. */
typedef struct {
  int32_t from, to, class_id, ways;
} pm_move;

/* Room for the moves of `parents` states at a time. */
typedef struct {
  int32_t parents;
  pm_move *move;
  uint64_t *key, *base; /* of each move's state; of each parent, before the row has chosen */
} pm_slice;

pm_slice pm_carve_slice(const pm_program *p, pm_arena *arena);

/* The bits of a table that stays sparse with this many states. */
static inline int32_t pm_table_bits(int64_t states) {
  return pm_min(31, pm_bit_length((uint64_t)(states < (1 << 20) ? 4 * states : 2 * states)));
}

/* Gives the layer's table this size, and enters the layer's states in it. */
void pm_index_layer(const pm_program *p, pm_layer *layer, int32_t bits);

/* Lists the moves of the slice of states that starts at `from`, adds the states that they lead
 * to to `next`, and returns their number. `next` needs room for one more state than the moves. */
int32_t pm_expand(const pm_program *p, int32_t row, const pm_layer *now, int32_t from,
                  pm_layer *next, const pm_slice *slice);

#endif
