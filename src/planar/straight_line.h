/* What each move does to the weights, as a straight-line program: a list of sums and products,
 * without branches, that can be run in any arithmetic.
 *
 * Nothing is subtracted, so no digits cancel. Nothing is divided either. Instead a move multiplies
 * the network's total by a known factor, and the product of those factors is kept as the divisor.
 * So the total over the divisor is the permanent throughout. vignette("derivations") derives the
 * formulas of all four kinds of move, and counts their roundings. */
#ifndef PM_STRAIGHT_LINE_H
#define PM_STRAIGHT_LINE_H

#include <string.h>

#include "base/vector.h"
#include "planar/reduction.h"
#include "planar/registers.h"

/* One step, on the registers a and b. Step k writes the register PM_FIRST_RESULT + k. */
typedef struct {
  uint8_t a, b;
  bool sum; /* or else product */
} pm_instruction;

typedef struct {
  int32_t read, written; /* how many of the move's crossings, counted from its first */
  int32_t steps, sums;
  pm_instruction step[PM_MOST_STEPS];
  uint8_t result[PM_DIVISOR + 1]; /* the register of each new weight, and of the new divisor */
} pm_straight_line;

/* Records the program of each kind of move. That of PM_CLOSE leaves the permanent, times the
 * divisor, as the result for the state PM_OUT. */
void pm_record_programs(pm_straight_line program[PM_MOVE_KINDS]);

typedef void pm_operation(void *self, void *to, const void *a, const void *b);

/* Numbers of `size` bytes. A weight of 0 is set to an infinitesimal, so that every divisor is
 * positive; only the leading term of a sum is kept. `to` may be `a` in a product. */
typedef struct {
  void *self;
  size_t size;
  void (*set)(void *self, void *to, double weight);
  pm_operation *times, *plus;
} pm_arithmetic;

/* A ledger holds the current weights of a network's crossings, and the divisor, in one
 * arithmetic. */
typedef struct {
  const pm_network *net;
  pm_straight_line program[PM_MOVE_KINDS];
  char *weight, *registers;
} pm_ledger;

static inline void *pm_entry_of(char *numbers, int64_t index, size_t size) {
  return numbers + (size_t)index * size;
}

pm_status pm_open_ledger(pm_context *ctx, const pm_network *net, size_t size, pm_ledger *out);

/* Gives the ledger the weights from before any move. */
void pm_set_weights(pm_context *ctx, const pm_ledger *l, const pm_arithmetic *a);

/* Runs the move's program on the ledger. */
PM_KERNEL void pm_play(const pm_ledger *l, const pm_plane_move *move, const pm_arithmetic a) {
  const pm_straight_line *const r = l->program + move->kind;
  char *const reg = l->registers, *const weight = l->weight;
  const size_t size = a.size;
  for (int32_t k = 0; k < r->read; k++)
    for (int32_t state = 0; state < PM_STATES; state++)
      memcpy(pm_entry_of(reg, k * PM_STATES + state, size),
             pm_entry_of(weight, pm_state_at(move->port[k], state), size), size);
  for (int32_t k = 0, steps = r->steps; k < steps; k++) {
    const pm_instruction step = r->step[k];
    void *const to = pm_entry_of(reg, PM_FIRST_RESULT + k, size);
    if (step.sum)
      a.plus(a.self, to, pm_entry_of(reg, step.a, size), pm_entry_of(reg, step.b, size));
    else a.times(a.self, to, pm_entry_of(reg, step.a, size), pm_entry_of(reg, step.b, size));
  }
  for (int32_t k = 0; k < r->written; k++)
    for (int32_t state = 0; state < PM_STATES; state++)
      memcpy(pm_entry_of(weight, pm_state_at(move->port[k], state), size),
             pm_entry_of(reg, r->result[k * PM_STATES + state], size), size);
  memmove(pm_entry_of(reg, PM_DIVISOR, size), pm_entry_of(reg, r->result[PM_DIVISOR], size), size);
}

/* After the last move, the permanent is this number over the divisor. */
static inline const void *pm_closing_total(const pm_ledger *l, size_t size) {
  return pm_entry_of(l->registers, l->program[PM_CLOSE].result[PM_OUT], size);
}

#endif
