/* What each move does to the weights, as a list of sums and products that any arithmetic can
 * follow. Nothing is subtracted, so no digits cancel. Nothing is divided either: a move multiplies
 * the network's total by a factor, and those are gathered in one divisor. */
#ifndef PM_RECIPES_H
#define PM_RECIPES_H

#include <string.h>

#include "base/vector.h"
#include "planar/reduction.h"

/* A crossing's states, as seen from a corner. Arrows come IN or go OUT by both outer ports. Or one
 * enters by the port named, while another passes forward or backward around the face. */
typedef enum {
  PM_OUT,
  PM_BACKWARD_RIGHT,
  PM_IN,
  PM_FORWARD_LEFT,
  PM_FORWARD_RIGHT,
  PM_BACKWARD_LEFT
} pm_state;

/* The registers hold the states of up to three crossings, these two, and each step's result. */
enum { PM_DIVISOR = 3 * PM_STATES, PM_ONE, PM_FIRST_RESULT, PM_MOST_STEPS = 96 };
enum { PM_REGISTERS = PM_FIRST_RESULT + PM_MOST_STEPS };

typedef struct {
  uint8_t a, b;
  bool sum; /* or else product */
} pm_step_of_recipe;

typedef struct {
  int32_t read, written; /* the move's first so many crossings */
  int32_t steps, sums;
  pm_step_of_recipe step[PM_MOST_STEPS];
  uint8_t result[PM_DIVISOR + 1]; /* the register of each new weight, and of the new divisor */
} pm_recipe;

/* PM_CLOSE leaves the total, times the divisor, in the state PM_OUT. */
void pm_write_recipes(pm_recipe recipe[PM_MOVE_KINDS]);

typedef void pm_operation(void *self, void *to, const void *a, const void *b);

/* Numbers of `size` bytes. A weight of 0 is set to an infinitesimal, so that every divisor is
 * positive; only the leading term of a sum is kept. `to` may be `a` in a product. */
typedef struct {
  void *self;
  size_t size;
  void (*set)(void *self, void *to, double weight);
  pm_operation *times, *plus;
} pm_arithmetic;

typedef struct {
  const pm_network *net;
  pm_recipe recipe[PM_MOVE_KINDS];
  char *weight, *registers;
} pm_ledger;

static inline void *pm_entry_of(char *numbers, int64_t index, size_t size) {
  return numbers + (size_t)index * size;
}

pm_status pm_open_ledger(pm_context *ctx, const pm_network *net, size_t size, pm_ledger *out);

/* Gives the ledger the weights from before any move. */
void pm_set_weights(pm_context *ctx, const pm_ledger *l, const pm_arithmetic *a);

PM_KERNEL void pm_play(const pm_ledger *l, const pm_plane_move *move, const pm_arithmetic a) {
  const pm_recipe *const r = l->recipe + move->kind;
  char *const reg = l->registers, *const weight = l->weight;
  const size_t size = a.size;
  for (int32_t k = 0; k < r->read; k++)
    for (int32_t state = 0; state < PM_STATES; state++)
      memcpy(pm_entry_of(reg, k * PM_STATES + state, size),
             pm_entry_of(weight, pm_state_at(move->port[k], state), size), size);
  for (int32_t k = 0, steps = r->steps; k < steps; k++) {
    const pm_step_of_recipe step = r->step[k];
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
  return pm_entry_of(l->registers, l->recipe[PM_CLOSE].result[PM_OUT], size);
}

#endif
