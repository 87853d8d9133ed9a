/* The sums and products in which the formulas of the moves are written. A formula hands each step
 * to a writer, which either records it in a straight-line program or carries it out at once. All is
 * inline, so that a formula that is carried out compiles to code without loops or calls. */
#ifndef PM_WRITER_H
#define PM_WRITER_H

#include "base/vector.h"
#include "planar/registers.h"

typedef uint8_t term; /* a register */

typedef struct {
  void *self;
  term (*step)(void *self, bool sum, term a, term b); /* returns the register of its result */
  term *result;                                       /* as in pm_straight_line */
} writer;

/* A crossing's registers. `forward` and `backward` are by the outer port that an arrow enters. */
enum { LEFT, RIGHT };
typedef struct {
  term in, out, forward[2], backward[2];
} crossing;

PM_KERNEL crossing crossing_at(int32_t place) {
  const term first = (term)(place * PM_STATES);
  return (crossing){.in = first + PM_IN,
                    .out = first + PM_OUT,
                    .forward = {first + PM_FORWARD_LEFT, first + PM_FORWARD_RIGHT},
                    .backward = {first + PM_BACKWARD_LEFT, first + PM_BACKWARD_RIGHT}};
}

PM_KERNEL term plus(const writer r, term a, term b) { return r.step(r.self, true, a, b); }

PM_KERNEL term times(const writer r, term a, term b) {
  return a == PM_ONE ? b : b == PM_ONE ? a : r.step(r.self, false, a, b);
}

PM_KERNEL term times3(const writer r, term a, term b, term c) {
  const term first = times(r, a, b);
  return times(r, first, c);
}

/* a b + c d */
PM_KERNEL term cross_sum(const writer r, term a, term b, term c, term d) {
  const term first = times(r, a, b), second = times(r, c, d);
  return plus(r, first, second);
}

/* Writes a new crossing from its first five weights. The sixth is taken from the free-fermion
 * condition, as (w[0] w[2] + w[1] w[3]) / w[4], so that the error in that condition does not grow
 * from move to move. To save the division, all six and the divisor are multiplied by w[4]. */
PM_KERNEL void write_crossing(const writer r, int32_t place, const term w[PM_STATES - 1]) {
  term *const result = r.result + (size_t)PM_STATES * (size_t)place;
#pragma GCC unroll 6
  for (int32_t state = 0; state < PM_STATES - 1; state++) result[state] = times(r, w[state], w[4]);
  result[5] = cross_sum(r, w[0], w[2], w[1], w[3]);
  r.result[PM_DIVISOR] = times(r, r.result[PM_DIVISOR], w[4]);
}

#endif
